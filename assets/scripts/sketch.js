// What the drawn canopy and its photons share.

/** @import { Point } from "./scene-types.js" */

/** In the order of a scene's `shares`. */
export const FATES = [
  { key: "sky", name: "Reflected", brief: "reflected", colour: "#1f6fbd" },
  { key: "leaf", name: "Absorbed by leaves", brief: "leaves", colour: "#0f6b3a" },
  { key: "soil", name: "Absorbed by soil", brief: "soil", colour: "#a3470f" },
]

/** @param {number} share */
export function inPercent(share) {
  const rounded = Math.round(1000 * share) / 10
  return `${rounded.toFixed(1).replace("-", "−")}\u202f%`
}

/**
 * Random numbers from 0 to 1 that are the same every time, so that things stay where they are while a slider moves.
 * @param {number} seed
 */
export function randoms(seed) {
  let state = seed
  return () => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0 // a linear congruential generator, modulo 2³²
    return state / 2 ** 32
  }
}

/**
 * SVG for one or more lines of words on a white label, centred on a point.
 * @param {Point} centre
 * @param {string} text
 * @param {string} colour
 * @param {number} size
 * @param {number} leading The height of a line, over `size`.
 */
export function tag([x, y], text, colour, size, leading = 1.55) {
  const lines = text.split("\n")
  const wide = Math.max(...lines.map((line) => line.length)) * size * 0.53 + size
  const high = lines.length * size * leading
  const words = lines.map(
    (line, i) => `<text x="${x}" y="${y - high / 2 + (i + 0.5) * size * leading}" fill="${colour}" font-size="${size}"
      font-weight="650" text-anchor="middle" dominant-baseline="central">${line}</text>`,
  )
  return `<rect x="${x - wide / 2}" y="${y - high / 2}" width="${wide}" height="${high}" rx="${size * 0.4}"
      fill="#fff" opacity=".93"/>${words.join("")}`
}

/**
 * SVG for an arrow.
 * @param {Point} from
 * @param {Point} to
 * @param {number} thickness
 * @param {string} colour
 * @param {number} unit
 */
export function arrow([x0, y0], [x1, y1], thickness, colour, unit) {
  const length = Math.hypot(x1 - x0, y1 - y0)
  const half = Math.max(thickness / 2, 0.4)
  const wing = half + 6 * unit
  const neck = length - Math.min(half * 0.7 + 10 * unit, length * 0.55)
  const turn = (Math.atan2(y1 - y0, x1 - x0) * 180) / Math.PI
  return `<path data-thickness="${thickness}" transform="translate(${x0} ${y0}) rotate(${turn})"
    fill="${colour}" stroke="#fff" stroke-width="2.5" paint-order="stroke" stroke-linejoin="round"
    d="M0 ${-half}H${neck}V${-wing}L${length} 0L${neck} ${wing}V${half}H0z"/>`
}
