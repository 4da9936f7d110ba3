// The drawn canopy, with its key. The server lays it out, in scene/, and this paints it at any size.

/** @import { Box, Crowd, Frame, Outline, Picture, Point, Scatter, SceneState } from "./scene-types.js" */
import { element } from "./dom.js"
import { watch } from "./frame.js"
import { flyPhotons } from "./photons.js"
import { arrow, tag } from "./sketch.js"

const BETWEEN = 3 // pixels, between two views

/**
 * A box that is too tall for the picture, as when it fills a phone, gets more sky and more soil.
 * @param {Box} box
 * @param {Picture} picture
 * @returns {Frame}
 */
function frameOf(box, picture) {
  const unit = Math.min(box.height / picture.height, box.width / picture.narrowest)
  const above = 0.7 * Math.max(box.height - unit * picture.height, 0) // rounding can take it below 0
  const extra = box.width / unit - picture.narrowest
  return { ...box, above, extra, top: above + unit * picture.top, ground: above + unit * picture.ground, unit }
}

/**
 * A frame for each view. Two stand side by side, as `width_beside` in shapes.py has it, unless they are larger stacked.
 * @param {Point} size
 * @param {Picture} picture
 */
function framesOf([width, height], picture) {
  const { beside, narrowest } = picture
  if (!beside) return [frameOf({ x: 0, y: 0, width, height }, picture)]
  const unit = Math.min(height / picture.height, width / (narrowest + picture.height))
  const stacked = Math.min(height / 2 / picture.height, width / narrowest) > unit
  const spare = width / unit - narrowest - picture.height
  const x = stacked ? 0 : width - unit * Math.min(picture.height + 0.3 * spare, narrowest)
  const y = stacked ? height / 2 : 0
  const first = { x: 0, y: 0, width: stacked ? width : x - BETWEEN, height: stacked ? y - BETWEEN : height }
  // The second has no sky to add, and nothing is laid out beyond the first's narrowest, so it may not fill its place.
  const high = Math.min(height - y, ((width - x) * beside.height) / beside.narrowest)
  const wide = Math.min(width - x, (high * narrowest) / beside.height)
  const second = { x: (x + width - wide) / 2, y: (y + height - high) / 2, width: wide, height: high }
  return [frameOf(first, picture), frameOf(second, beside)]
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
  return filled(outline, `M${outline.points.replaceAll(";", "zM")}z`)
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
 * An outline as steps from wherever the pen is, so that the same text serves at any place.
 * @param {Outline} outline
 */
function steps({ points }) {
  let [path, x, y] = ["", 0, 0]
  for (const text of points.split(";")) {
    const corners = text.split(" ").map(Number)
    path += "m"
    for (let i = 0; i < corners.length; i += 2) {
      path += `${Math.round(100 * (corners[i] - x)) / 100} ${Math.round(100 * (corners[i + 1] - y)) / 100} `
      x = corners[i]
      y = corners[i + 1]
    }
    path += "z"
    x = corners[0]
    y = corners[1]
  }
  return path
}

/**
 * A path for each part of each row. Copies that lie wholly outside the view are left out.
 * @param {Crowd} crowd
 * @param {Point} origin
 * @param {number} width
 * @param {string} sky
 */
function crowded({ parts, rows }, [left, top], width, sky) {
  const shapes = parts.map(steps)
  const reach = Math.max(...parts.flatMap(({ points }) => points.split(/[ ;]/).map((x) => Math.abs(Number(x)))))
  let svg = ""
  for (const { places, haze } of rows) {
    const numbers = places.split(" ").map(Number)
    const starts = []
    for (let i = 0; i < numbers.length; i += 2) {
      if (Math.abs(left + numbers[i] - width / 2) < width / 2 + reach) starts.push(`M${numbers[i]} ${numbers[i + 1]}`)
    }
    for (const [i, part] of parts.entries()) {
      const look = { ...part, fill: mix(part.fill, sky, haze), edge: mix(part.edge, sky, haze) }
      svg += filled(look, starts.map((start) => start + shapes[i]).join(""))
    }
  }
  return `<g transform="translate(${left} ${top})">${svg}</g>`
}

/**
 * The colour that is a `share` of the way from one #rrggbb to another.
 * @param {string} first
 * @param {string} second
 * @param {number} share
 */
function mix(first, second, share) {
  if (first === "none") return first
  const channels = [1, 3, 5].map((i) => {
    const [from, to] = [first, second].map((colour) => Number.parseInt(colour.slice(i, i + 2), 16))
    return Math.round(from + (to - from) * share)
  })
  return `rgb(${channels})`
}

/**
 * @param {Picture} picture
 * @param {Frame} frame
 */
function background({ sky, soil }, { width, height, ground }) {
  return `<linearGradient id="sky" x2="0" y2="1"><stop stop-color="${sky[0]}"/><stop offset="1" stop-color="${sky[1]}"/>
    </linearGradient><rect width="${width}" height="${ground}" fill="url(#sky)"/>
    <rect y="${ground}" width="${width}" height="${Math.max(height - ground, 0)}" fill="${soil}"/>`
}

/**
 * @param {Picture} picture
 * @param {Frame} frame
 */
function shapes(picture, frame) {
  const width = frame.width / frame.unit
  /** @type {(point: Point, drift: number) => Point} */
  const moved = ([x, y], drift) => [x + drift * frame.extra, y]
  let svg = picture.crowds.map((crowd) => crowded(crowd, moved(crowd.at, crowd.drift), width, picture.sky[1])).join("")
  if (picture.scatters.length) {
    svg += `<g id="strip">${picture.scatters.map(scattered).join("")}</g>`
    for (let x = picture.strip; x < width; x += picture.strip) svg += `<use href="#strip" x="${x}"/>`
  }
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
  return `<g transform="translate(0 ${frame.above}) scale(${frame.unit})">${svg}</g>`
}

/**
 * A view in an element of its own, which cuts off what reaches beyond it.
 * @param {Picture} picture
 * @param {Frame} frame
 */
function painted(picture, frame) {
  return `<svg x="${frame.x}" y="${frame.y}" width="${frame.width}" height="${frame.height}">
    ${background(picture, frame)}${shapes(picture, frame)}</svg>`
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
  /** @type {number | undefined} */
  let lastRun
  let [began, flight] = [0, ""]

  function draw() {
    if (!shown || !view.clientWidth) return
    const { picture, photons } = shown
    /** @type {Point} */
    const size = [view.clientWidth, view.clientHeight]
    const frames = framesOf(size, picture)
    svg.innerHTML = painted(picture, frames[0]) + (picture.beside ? painted(picture.beside, frames[1]) : "")
    svg.setAttribute("aria-label", picture.description)

    // A picture that changes its size takes its photons with it, and they carry on from where they were.
    const wanted = photons ? `${photons.run} ${size}` : ""
    if (wanted === flight) return
    if (photons?.run !== runInFlight) began = performance.now()
    runInFlight = photons?.run
    flight = wanted
    tally.textContent = ""
    canvas.width = 0 // clears it
    if (photons) flyPhotons(photons, frames, size, began, canvas, tally, () => flight === wanted && node.isConnected)
  }

  new ResizeObserver(draw).observe(view)
  return (state) => {
    // Photons also fly again when a page or a slider is put back, which is no reason to scroll.
    const justSent = shown && state.photons && state.photons.run !== lastRun
    lastRun = state.photons?.run ?? lastRun
    shown = state
    node.toggleAttribute("data-paired", Boolean(state.picture.beside))
    const html = keyOf(state.picture)
    if (html !== shownKey) key.innerHTML = html
    shownKey = html
    draw()
    if (justSent) watch(node)
  }
}
