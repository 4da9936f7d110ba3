// What the drawings of Basics share: their colours, their labels, and a sun that can be dragged.

/** @import { Handle, Placed } from "./easel.js" */
/** @import { Point } from "./scene-types.js" */
import { clamp } from "./easel.js"

/** basics.css gives the equation's numbers the same hues. */
export const COLOURS = {
  ink: "#1d2a24",
  leaf: "#1c6b38",
  g: "#7a3fc4",
  sensor: "#1a66b3",
  ray: "#f2a516",
  light: "#ffe27a",
  shade: "#27474f",
  soil: "#7a5334",
}
export const DEGREE = Math.PI / 180

/** @type {Handle} */
export const SUN = { key: "mu0", field: "mu0", name: "The sun", look: "sun", step: 0.01 }

/** @typedef {{mu0: number, lowestSun: number}} Sunlit */

/** @param {Point[]} points */
export function through(points) {
  return `M${points.map(([x, y]) => `${x.toFixed(1)} ${y.toFixed(1)}`).join("L")}`
}

/**
 * SVG for plain words over a bold value, and perhaps more words, on a white label that is kept within the picture.
 * @param {Point} centre
 * @param {string[]} lines
 * @param {string} colour
 * @param {{width: number, text: number}} size
 */
export function label([x, y], lines, colour, { width, text }) {
  const wide = (Math.max(...lines.map((line, i) => line.length * (i === 1 ? 0.66 : 0.47))) + 1) * text
  const high = (1.25 * lines.length + 0.4) * text
  const middle = clamp(x, wide / 2 + 4, width - wide / 2 - 4)
  const rows = lines.map((line, i) => {
    const font = i === 1 ? `font-size="${1.15 * text}" font-weight="700"` : `font-size="${0.95 * text}"`
    return `<text y="${(1.15 + 1.25 * i) * text}" ${font}>${line}</text>`
  })
  return `<g class="label" transform="translate(${middle} ${y - high / 2})" fill="${colour}" text-anchor="middle">
    <rect x="${-wide / 2}" width="${wide}" height="${high}" rx="${0.5 * text}" fill="#fff"/>${rows.join(" ")}</g>`
}

/**
 * SVG for a sky that warms as the sun sinks. It fades to its `palest` at the `horizon`.
 * @param {string} id
 * @param {number} mu0
 * @param {number} horizon
 * @param {string} palest
 */
export function sky(id, mu0, horizon, palest) {
  const haze = `color-mix(in srgb, #e3f1f7, #ffd9b0 ${Math.round(100 * (1 - mu0) ** 3)}%)`
  return `<linearGradient id="${id}" gradientUnits="userSpaceOnUse" x2="0" y2="${horizon}">
    <stop stop-color="#9fd0f2"/><stop offset=".7" style="stop-color:${haze}"/><stop offset="1" stop-color="${palest}"/>
    </linearGradient><rect width="100%" height="100%" fill="url(#${id})"/>`
}

/**
 * The sun, on a quarter of an ellipse from the left of a pivot to straight above it.
 * @param {Sunlit} state
 * @param {Point} pivot
 * @param {number} text
 * @param {boolean} aimed Whether its beam must pass through the pivot. If not, it moves more evenly.
 * @returns {{svg: string, handle: Placed}}
 */
export function sunAbout({ mu0, lowestSun }, [x, y], text, aimed) {
  const radius = 1.65 * text
  const margin = radius + 0.9 * text
  const [wide, high] = [x - margin, Math.min(y - margin, 1.8 * (x - margin))]
  const sine = Math.sqrt(1 - mu0 ** 2)
  const squash = aimed ? 1 : high / wide
  const rise = mu0 * squash
  const reach = 1 / Math.hypot(sine / wide, rise / high)
  /** @type {Point} */
  const at = [x - reach * sine, y - reach * rise]
  const spoken = `${Math.round(Math.asin(mu0) / DEGREE)}° above the horizon`
  const svg = `<path class="track sun" d="M${x - wide} ${y}A${wide} ${high} 0 0 1 ${x} ${y - high}"/>
    <g transform="translate(${at[0]} ${at[1]})" text-anchor="middle" fill="#4d3000">
    <circle r="${1.75 * radius}" fill="#fff3b8" opacity=".35"/><circle r="${1.35 * radius}" fill="#ffe78f" opacity=".6"/>
    <circle r="${radius}" fill="#ffc226"/>
    <text y="${-0.35 * text}" font-size="${0.95 * text}">μ₀</text>
    <text y="${0.8 * text}" font-weight="700">${mu0.toFixed(Number(mu0.toFixed(2)) === mu0 ? 2 : 3)}</text></g>`
  /** @param {Point} point */
  function valueAt([toX, toY]) {
    const cosine = Math.cos(clamp(Math.atan2(x - toX, Math.max(y - toY, 1e-9) / squash), 0, Math.PI / 2))
    return Number(cosine.toFixed(cosine > 0.95 ? 3 : 2)) // near overhead, a hundredth is several degrees
  }
  const turn = Math.atan2(rise / high ** 2, sine / wide ** 2) / DEGREE
  return { svg, handle: { at, range: [lowestSun, 1], spoken, turn, valueAt } }
}
