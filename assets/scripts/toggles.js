// Chips that each turn one line of a chart on or off. Their value is the chosen ones, with commas between.

/** @import { Maker } from "./controls.js" */
import { element } from "./dom.js"

const SVG = "http://www.w3.org/2000/svg"

/**
 * A short piece of the line, as a chart's key has it.
 * @param {[string, number[]]} stroke
 */
function swatch([colour, dash]) {
  const picture = document.createElementNS(SVG, "svg")
  const path = picture.appendChild(document.createElementNS(SVG, "path"))
  picture.setAttribute("viewBox", "0 0 28 10")
  picture.setAttribute("aria-hidden", "true")
  path.setAttribute("d", "M0 5H28")
  path.style.stroke = colour === "ink" ? "currentColor" : colour
  path.style.strokeDasharray = dash.join(" ")
  return picture
}

/** @type {Maker} */
export function toggles(spec, report) {
  /** It may hold some that have no chip at present, and those are kept. */
  let chosen = /** @type {Set<string>} */ (new Set())
  const chips = spec.choices.map(([value, label, , note], i) => {
    const box = element("input", { type: "checkbox", value, id: `${spec.key}=${value}` })
    box.onchange = () => {
      if (box.checked) chosen.add(value)
      else chosen.delete(value)
      report([...chosen].join(","))
    }
    const words = element("span", {}, swatch(spec.strokes[i]), label, " ", element("small", {}, note))
    return { box, node: element("label", {}, box, words) }
  })
  const about = { role: "group", "aria-label": spec.label, "aria-description": spec.help }
  return {
    parts: [element("div", about, ...chips.map(({ node }) => node))],
    show(value) {
      chosen = new Set(String(value).split(","))
      for (const { box } of chips) box.checked = chosen.has(box.value)
    },
  }
}
