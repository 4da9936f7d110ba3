// The side view of the canopy, with arrows for the light that arrives and for what becomes of it.

/** @import { Frame, Point, SceneState } from "./scene-types.js" */
import { element } from "./dom.js"
import { drawLeaves } from "./leaves.js"
import { flyPhotons } from "./photons.js"
import { arrow, FATES, inPercent, randoms, tag } from "./sketch.js"

const SUNFLECKS = 24

/**
 * @param {HTMLElement} node
 * @returns {Frame}
 */
function frameOf({ clientWidth: width, clientHeight: height }) {
  return { width, height, top: 0.4 * height, ground: 0.85 * height, unit: Math.min(height / 280, width / 680) }
}

/**
 * The thickness of an arrow that carries all the light, the size of text, and where the sun's and sky's arrows end.
 * @param {Frame} frame
 */
function measures({ width, unit }) {
  const sunX = Math.max(0.22 * width, 150 * unit)
  return { full: Math.min(46 * unit, width / 14), size: Math.min(15 * unit, width / 44), sunX, skyX: sunX + 62 * unit }
}

/**
 * The sky, and the soil with its sunflecks.
 * @param {SceneState} state
 * @param {Frame} frame
 */
function drawBackground(state, { width, height, ground, unit }) {
  /** @param {string} colour */
  const hazy = (colour) => `color-mix(in srgb, ${colour}, #cfd6dc ${100 * state.diffuse}%)`
  const soil = `color-mix(in srgb, #1a0f06, #fffaf0 ${100 * state.soil ** 0.75}%)`
  let svg = `<defs><linearGradient id="sky" x2="0" y2="1"><stop style="stop-color:${hazy("#a9d6f5")}"/>
    <stop offset="1" style="stop-color:${hazy("#f0f8ee")}"/></linearGradient></defs>
    <rect width="${width}" height="${ground}" fill="url(#sky)"/>
    <rect y="${ground}" width="${width}" height="${height - ground}" style="fill:${soil}"/>`
  const random = randoms(5)
  const plot = width / SUNFLECKS
  const lit = plot * Math.exp(-state.layers.reduce((shade, layer) => shade + layer.shade, 0))
  for (let i = 0; i < SUNFLECKS; i++) {
    svg += `<rect x="${i * plot + random() * (plot - lit)}" y="${ground}" width="${lit}" height="${4 * unit}"
      fill="#ffd75e" opacity="${1 - state.diffuse}"/>`
  }
  return svg
}

/**
 * @param {SceneState} state
 * @param {Frame} frame
 */
function drawSun({ mu0, diffuse }, frame) {
  const { top, unit } = frame
  const { full, sunX } = measures(frame)
  const sine = Math.sqrt(1 - mu0 ** 2)
  const footY = top - full * 0.45 * sine ** 4 // a low beam is lifted clear of the leaves
  const reach = Math.min((footY - 22 * unit) / mu0, (sunX - 24 * unit) / Math.max(sine, 0.01))
  /** @type {(distance: number) => Point} */
  const upTheBeam = (distance) => [sunX - distance * sine, footY - distance * mu0]
  const [x, y] = upTheBeam(reach)
  const sun = `<g opacity="${1 - 0.75 * diffuse}">
    <circle cx="${x}" cy="${y}" r="${27 * unit}" fill="#ffe28a" opacity=".55"/>
    <circle cx="${x}" cy="${y}" r="${17 * unit}" fill="#f9b316"/></g>`
  if (diffuse >= 1) return sun
  return sun + arrow(upTheBeam(reach - 22 * unit), upTheBeam(0), full * (1 - diffuse), "#f2a516", unit)
}

/**
 * @param {SceneState} state
 * @param {Frame} frame
 */
function drawSkylight({ diffuse }, frame) {
  if (diffuse <= 0) return ""
  const { top, unit } = frame
  const { full, size, skyX } = measures(frame)
  let svg = ""
  for (const lean of [-1, 0, 1]) {
    const [fromX, toX] = [skyX + lean * 34 * unit, skyX + lean * 17 * unit]
    svg += arrow([fromX, top - 62 * unit], [toX, top - 8 * unit], (full * diffuse) / 3, "#7d8fa3", unit)
  }
  return svg + tag([skyX, top - 78 * unit], `Sky ${Math.round(100 * diffuse)}\u202f%`, "#4a5b6e", size * 0.8)
}

/**
 * Each fate with its share, and its change since the pin.
 * @param {SceneState} state
 */
function fateWords({ shares, changes }) {
  return FATES.map(({ name }, i) => {
    const words = `${name} ${inPercent(shares[i])}`
    if (!changes) return words
    const sign = changes[i] < -5e-4 ? "−" : "+"
    return `${words} (${sign}${Math.abs(100 * changes[i]).toFixed(1)})`
  })
}

/**
 * @param {SceneState} state
 * @param {Frame} frame
 */
function drawFates(state, frame) {
  const { width, height, top, ground, unit } = frame
  const { full, size, skyX } = measures(frame)
  const first = Math.max(0.47 * width, skyX + 150 * unit)
  const middle = (top + ground) / 2
  const places = [
    { x: first, from: top, to: top - 62 * unit, label: top - 78 * unit },
    { x: first + 0.15 * width, from: top - 22 * unit, to: middle, label: middle + 16 * unit },
    { x: first + 0.38 * width, from: top - 22 * unit, to: ground + 6 * unit, label: (height + ground) / 2 + 3 * unit },
  ]
  const words = fateWords(state)
  let arrows = ""
  let labels = ""
  for (const [i, { x, from, to, label }] of places.entries()) {
    arrows += arrow([x, from], [x, to], full * Math.max(state.shares[i], 0), FATES[i].colour, unit)
    const rightmost = width - words[i].length * size * 0.3 - size
    labels += tag([Math.min(x, rightmost), label], words[i], FATES[i].colour, size)
  }
  return arrows + labels
}

/**
 * @param {HTMLElement} node
 * @returns {(state: SceneState) => void} Shows a state in that element.
 */
export function makeScene(node) {
  const picture = document.createElementNS("http://www.w3.org/2000/svg", "svg")
  const canvas = element("canvas", { "aria-hidden": "true" })
  const tally = element("div", { class: "tally" })
  picture.setAttribute("role", "img")
  node.append(picture, canvas, tally)
  /** @type {SceneState | undefined} */
  let shown
  /** @type {number | undefined} */
  let runInFlight

  function draw() {
    const state = shown
    if (!state || !node.clientWidth) return
    const frame = frameOf(node)
    const parts = [drawBackground, drawLeaves, drawSun, drawSkylight, drawFates]
    picture.innerHTML = parts.map((drawPart) => drawPart(state, frame)).join("")
    picture.setAttribute("aria-label", fateWords(state).join(". "))

    const { photons } = state
    if (photons?.run === runInFlight) return
    runInFlight = photons?.run
    tally.textContent = ""
    canvas.width = 0 // clears it
    if (photons) flyPhotons(photons, frame, canvas, tally, () => runInFlight === photons.run && node.isConnected)
  }

  new ResizeObserver(draw).observe(node)
  return (state) => {
    shown = state
    draw()
  }
}
