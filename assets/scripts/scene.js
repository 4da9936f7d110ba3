// The side view of the canopy, with its key. The server lays it out, in scene/, and this paints it at any size.

/** @import { Frame, Outline, Picture, Point, Scatter, SceneState } from "./scene-types.js" */
import { element } from "./dom.js"
import { flyPhotons } from "./photons.js"
import { arrow, tag } from "./sketch.js"

/**
 * A window that is too tall for the picture, as when it fills a phone, gets more sky and more soil.
 * @param {HTMLElement} view
 * @param {Picture} picture
 * @returns {Frame}
 */
function frameOf({ clientWidth: width, clientHeight: height }, picture) {
  const unit = Math.min(height / picture.height, width / picture.narrowest)
  const above = 0.7 * (height - unit * picture.height)
  return { width, height, top: above + unit * picture.top, ground: above + unit * picture.ground, unit }
}

/**
 * @param {Outline} outline
 * @param {string} path
 */
function filled({ fill, edge, edge_width, opacity }, path) {
  return `<path d="${path}" fill="${fill}" stroke="${edge}" stroke-width="${edge_width}" opacity="${opacity}"
    paint-order="stroke" stroke-linejoin="round"/>`
}

/** @param {Outline} outline */
function polygon(outline) {
  return filled(outline, `M${outline.points}z`)
}

/**
 * All in one path, which paints far faster than an element for each leaf.
 * @param {Scatter} scatter
 */
function scattered(scatter) {
  const [points, places] = [scatter.points, scatter.places].map((text) => text.split(" ").map(Number))
  let path = ""
  for (let i = 0; i < places.length; i += 3) {
    const turn = (places[i + 2] * Math.PI) / 180
    const [cos, sin] = [Math.cos(turn), Math.sin(turn)]
    path += "M"
    for (let j = 0; j < points.length; j += 2) {
      const x = places[i] + points[j] * cos - points[j + 1] * sin
      const y = places[i + 1] + points[j] * sin + points[j + 1] * cos
      path += `${Math.round(10 * x) / 10} ${Math.round(10 * y) / 10} `
    }
    path += "z"
  }
  return filled(scatter, path)
}

/**
 * @param {Picture} picture
 * @param {Frame} frame
 */
function background({ sky, soil }, { width, height, ground }) {
  return `<linearGradient id="sky" x2="0" y2="1"><stop stop-color="${sky[0]}"/><stop offset="1" stop-color="${sky[1]}"/>
    </linearGradient><rect width="${width}" height="${ground}" fill="url(#sky)"/>
    <rect y="${ground}" width="${width}" height="${height - ground}" fill="${soil}"/>`
}

/**
 * @param {Picture} picture
 * @param {Frame} frame
 */
function shapes(picture, frame) {
  const width = frame.width / frame.unit
  /** @type {(point: Point, drift: number) => Point} */
  const moved = ([x, y], drift) => [x + drift * (width - picture.narrowest), y]
  let svg = `<g id="strip">${picture.scatters.map(scattered).join("")}</g>`
  for (let x = picture.strip; x < width; x += picture.strip) svg += `<use href="#strip" x="${x}"/>`
  for (const y of picture.boundaries) {
    svg += `<path d="M0 ${y}H${width}" stroke="#14352a" stroke-dasharray="6 5" opacity=".6"/>`
  }
  for (const patch of picture.patches) {
    svg += `<g transform="translate(${moved(patch.at, patch.drift)})">${polygon(patch)}</g>`
  }
  for (const { at, to, drift, thickness, colour } of picture.arrows) {
    svg += arrow(moved(at, drift), moved(to, drift), thickness, colour, 1)
  }
  for (const { at, drift, text, colour, size } of picture.labels) {
    svg += `<g class="label">${tag(moved(at, drift), text, colour, size, 1.32)}</g>`
  }
  return `<g transform="translate(0 ${frame.top - frame.unit * picture.top}) scale(${frame.unit})">${svg}</g>`
}

/** @param {Picture} picture */
function keyOf({ key, sky }) {
  const entries = key.map(({ words, swatch }) => {
    if (!swatch) return `<li>${words}</li>`
    // On the picture's own sky, so that black leaves show in the dark theme and snow in the light one.
    const ground = `style="background:${sky[1]}"`
    return `<li><svg viewBox="-11 -8 22 16" aria-hidden="true" ${ground}>${polygon(swatch)}</svg>${words}</li>`
  })
  return entries.join("")
}

/**
 * @param {HTMLElement} node
 * @returns {(state: SceneState) => void} Shows a state in that element.
 */
export function makeScene(node) {
  const svg = document.createElementNS("http://www.w3.org/2000/svg", "svg")
  const canvas = element("canvas", { "aria-hidden": "true" })
  const view = element("div", { class: "view" }, svg, canvas)
  const tally = element("div", { class: "tally" })
  const key = element("ul", { class: "key", "aria-label": "Key to the drawing" })
  svg.setAttribute("role", "img")
  node.append(view, tally, key)
  /** @type {SceneState | undefined} */
  let shown
  let shownKey = ""
  /** @type {number | undefined} */
  let runInFlight
  let [began, flight] = [0, ""]

  function draw() {
    if (!shown || !view.clientWidth) return
    const { picture, photons } = shown
    const frame = frameOf(view, picture)
    svg.innerHTML = background(picture, frame) + shapes(picture, frame)
    svg.setAttribute("aria-label", picture.description)

    // A picture that changes its size takes its photons with it, and they carry on from where they were.
    const wanted = photons ? `${photons.run} ${frame.width} ${frame.height}` : ""
    if (wanted === flight) return
    if (photons?.run !== runInFlight) began = performance.now()
    runInFlight = photons?.run
    flight = wanted
    tally.textContent = ""
    canvas.width = 0 // clears it
    if (photons) flyPhotons(photons, frame, began, canvas, tally, () => flight === wanted && node.isConnected)
  }

  new ResizeObserver(draw).observe(view)
  return (state) => {
    shown = state
    const html = keyOf(state.picture)
    if (html !== shownKey) key.innerHTML = html
    shownKey = html
    draw()
  }
}
