// One leaf in the sunbeam, seen from the side: the width of beam that it catches, and its shadow on the ground.

/** @import { Sunlit } from "./daylight.js" */
/** @import { Move } from "./drawings.js" */
/** @import { Handle, Painting, Size } from "./easel.js" */
/** @import { Point } from "./scene-types.js" */
import { COLOURS, DEGREE, label, SUN, sky, sunAbout, through } from "./daylight.js"
import { clamp, easel } from "./easel.js"

/** @typedef {Sunlit & {tilt: number}} LeafState */

/** @type {Handle} */
const TIP = { key: "basics.tilt", field: "tilt", name: "The leaf", look: "tip", step: 1 }
const CAPTION = `The sun’s height μ₀ is the cosine of its angle from overhead. This G is one leaf’s.
  A canopy’s G is the mean over all its leaves, facing every way.`

/**
 * @param {Point} centre
 * @param {number} length
 * @param {number} tilt
 * @param {number} ground
 */
function drawLeaf([x, y], length, tilt, ground) {
  const veins = [-30, -14, 2, 18].map((at) => `M${at + 11} -4L${at} 0L${at + 11} 4`).join("")
  return `<path d="M${x} ${y}Q${x - 0.1 * length} ${(y + ground) / 2} ${x - 0.04 * length} ${ground}" fill="none"
      stroke="#4c8a3c" stroke-width="${0.035 * length}" stroke-linecap="round"/>
    <g transform="translate(${x} ${y}) rotate(${-tilt}) scale(${length / 100})" stroke="${COLOURS.leaf}">
    <path d="M-50 0C-34 10 16 10 50 0z" fill="#3f9a4d"/><path d="M-50 0C-34 -10 16 -10 50 0z" fill="#8fd14f"/>
    <path d="${veins}" fill="none" stroke-width=".6" opacity=".6"/></g>`
}

/**
 * @param {LeafState} state
 * @param {Size} size
 * @returns {Painting}
 */
function paint(state, size) {
  const { mu0, tilt } = state
  const { width, height, text } = size
  const ground = height - 4 * text
  const length = Math.min(0.29 * width - 0.5 * text, 0.52 * ground - 1.4 * text)
  const [x, y] = [Math.min(0.4 * width, 2.4 * length), ground - 0.58 * length]
  const sine = Math.sqrt(1 - mu0 ** 2)
  const g = Math.abs(Math.cos(Math.acos(mu0) - tilt * DEGREE)) // as `leaf_g` in beam.py
  const sun = sunAbout(state, [x, y], text, true)

  /** @type {(along: number) => Point} A point on the leaf's line, in lengths from its middle. */
  const onLeaf = (along) => [x + along * length * Math.cos(tilt * DEGREE), y - along * length * Math.sin(tilt * DEGREE)]
  /** @type {(sunward: number, across: number) => Point} A point in the beam, in lengths from the leaf's middle. */
  const inBeam = (sunward, across) => [
    x + length * (across * mu0 - sunward * sine),
    y - length * (across * sine + sunward * mu0),
  ]
  /** @type {(point: Point) => Point} */
  const cast = ([fromX, fromY]) => [fromX + ((ground - fromY) * sine) / mu0, ground]
  const [base, tip] = [onLeaf(-0.5), onLeaf(0.5)]
  const [near, far] = [cast(base), cast(tip)]
  const afar = (width + height) / length

  let rays = ""
  for (let offset = 0.1 - Math.ceil(afar); offset < afar; offset += 0.2) {
    const end = Math.abs(offset) < g / 2 ? onLeaf(offset / g) : cast(inBeam(0, offset))
    rays += through([inBeam(afar, offset), end])
  }
  const gate = [inBeam(0.66, -g / 2), inBeam(0.66, g / 2)]
  const gateEnds = [-g / 2, g / 2].map((edge) => through([inBeam(0.6, edge), inBeam(0.72, edge)])).join("")
  const [across, shadow, degrees] = [g.toFixed(3), (g / mu0).toFixed(2), `${Number(tilt.toFixed(1))}°`]
  /** @type {Point} */
  const gAt = [x + Math.max(10 * text, 0.9 * length), Math.max(y - 1.3 * length, 2 * text)]
  const onGround = [`Shadow on the ground: ${shadow} m²${far[0] > width ? " →" : ""}`, `G ÷ μ₀ = ${shadow}`]
  const labels = [
    label(gAt, [`Across the beam: ${across} m²`, `G = ${across}`], COLOURS.g, size),
    label([x + length / 2 + 6 * text, y - 0.35 * length], ["Leaf: 1 m²", `tilt ${degrees}`], COLOURS.leaf, size),
    label([(near[0] + far[0]) / 2, ground + 2.3 * text], onGround, COLOURS.shade, size),
  ]

  const svg = `${sky("leaf-sky", mu0, ground, "#fff6d6")}
    <path d="${through([inBeam(afar, -g / 2), base, tip, inBeam(afar, g / 2)])}" fill="#ffec99" opacity=".85"/>
    <path d="${rays}" stroke="${COLOURS.ray}" stroke-opacity=".3"/>
    <path d="${through([base, near, far, tip])}" fill="${COLOURS.shade}" opacity=".45"/>
    <rect y="${ground}" width="${width}" height="${height}" fill="${COLOURS.soil}"/>
    <rect y="${ground}" width="${width}" height="${0.6 * text}" fill="${COLOURS.light}"/>
    <rect class="shadow" x="${near[0]}" y="${ground}" width="${far[0] - near[0]}" height="${0.6 * text}"
      fill="${COLOURS.shade}"/>
    <path class="track tip" d="M${x + length / 2} ${y}A${length / 2} ${length / 2} 0 0 0 ${x} ${y - length / 2}"/>
    ${drawLeaf([x, y], length, tilt, ground)}${sun.svg}
    <g stroke="${COLOURS.g}" fill="none"><path class="across" d="${through(gate)}" stroke-width="${0.35 * text}"/>
    <path d="${gateEnds}" stroke-width="2"/><path d="${through([gate[1], [gAt[0] - 4 * text, gAt[1]]])}"/></g>
    ${labels.join("")}`

  /** @param {Point} point */
  const valueAt = ([toX, toY]) => Math.round(clamp(Math.atan2(y - toY, Math.max(toX - x, 1e-9)) / DEGREE, 0, 90))
  return {
    svg,
    description: `A leaf of 1 m², tilted ${degrees}. G is ${across}. Its shadow on the ground is ${shadow} m².`,
    handles: [
      sun.handle,
      { at: tip, range: [0, 90], spoken: `tilted ${degrees}`, turn: -tilt, stem: 0.7 * length, valueAt },
    ],
  }
}

/**
 * @param {HTMLElement} stage
 * @param {Move} move
 */
export function makeOneLeaf(stage, move) {
  return easel(stage, move, { handles: [SUN, TIP], caption: CAPTION, paint })
}
