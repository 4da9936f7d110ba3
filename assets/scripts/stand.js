// A canopy seen from the side: shafts of light between its leaves, a sensor to lower through it, and what LAI means.

/** @import { Sunlit } from "./daylight.js" */
/** @import { Move } from "./drawings.js" */
/** @import { Handle, Painting, Size } from "./easel.js" */
/** @import { Layer, Leaf, Plot } from "./foliage.js" */
/** @import { Point } from "./scene-types.js" */
import { COLOURS, label, SUN, sky, sunAbout, through } from "./daylight.js"
import { easel } from "./easel.js"
import { hangLeaves, traceRays, unstopped } from "./foliage.js"
import { inPercent } from "./sketch.js"

/** @typedef {Sunlit & {depth: number, lai: number, layers: Layer[]}} StandState */
/** @typedef {{stops: Float32Array, slope: number, plot: Plot}} Light */

/** @type {Handle} */
const SENSOR = { key: "basics.depth", field: "depth", name: "The sensor", look: "sensor", step: -0.01 }
const CAPTION = `<i class="swatch lit"></i>Sunbeam <i class="swatch shaded"></i>Shade. μ₀ is the sun’s height. The
  sensor averages along a bar far wider than this view. It counts only untouched light, as if leaves were black. For
  scattered light, see Explore.`
const RAYS_DRAWN = 28

/** @param {number} area */
function brief(area) {
  return Number(area.toFixed(3))
}

/**
 * The shade behind the leaves, as one outline, and a few of the rays.
 * @param {Light} light
 * @param {number} above The height of the sky.
 */
function drawLight({ stops, slope, plot: { width, height, leaf } }, above) {
  const count = stops.length
  const apart = width / count
  /** @param {number} ray */
  const stopOf = (ray) => Math.min(stops[((ray % count) + count) % count], height)
  /** @type {(ray: number, y: number) => Point} */
  const onRay = (ray, y) => [ray * apart + y * slope, y]
  const [first, last] = [Math.floor((-height * slope) / apart), Math.ceil((width + leaf * slope) / apart)]
  const outline = [onRay(first, height)]
  for (let ray = first; ray <= last; ray++) {
    const y = stopOf(ray)
    const bends = Math.abs(stopOf(ray - 1) + stopOf(ray + 1) - 2 * y) > 1e-3
    if (bends || ray === first || ray === last) outline.push(onRay(ray, y))
  }
  outline.push(onRay(last, height))
  let rays = ""
  const every = Math.round((count / RAYS_DRAWN) * Math.hypot(1, slope))
  for (let ray = every * Math.floor(first / every); ray * apart < width + above * slope; ray += every) {
    rays += through([onRay(ray, -above), onRay(ray, stopOf(ray))])
  }
  return `<path d="${rays}" stroke="${COLOURS.ray}" stroke-opacity=".4"/>
    <path class="shade" d="${through(outline)}" fill="url(#stand-shade)"/>`
}

/**
 * A path over the parts of a level line that the beam gets to.
 * @param {Light} light
 * @param {number} y
 */
function litParts({ stops, slope, plot: { width, height } }, y) {
  const count = stops.length
  const shift = count - (Math.round((y * slope * count) / width) % count)
  /** @param {number} i */
  const isLit = (i) => i >= 0 && i < count && (y <= 0 || stops[(i + shift) % count] > Math.min(y, height))
  let path = ""
  for (let i = 0; i <= count; i++) {
    const x = ((i * width) / count).toFixed(1)
    if (isLit(i) !== isLit(i - 1)) path += isLit(i) ? `M${x} ${y}` : `H${x}`
  }
  return path
}

/**
 * @param {Leaf[]} leaves
 * @param {Light} light
 */
function drawLeaves(leaves, { stops, slope, plot: { width, leaf } }) {
  const paths = ["", ""]
  for (const { x, y, tilt } of leaves) {
    const ray = Math.round(((x - y * slope) / width) * stops.length)
    const isLit = stops[((ray % stops.length) + stops.length) % stops.length] > y - leaf / 4
    const [dx, dy] = [0.58 * leaf * Math.cos(tilt), 0.58 * leaf * Math.sin(tilt)]
    // What leaves one side of the picture comes in at the other.
    for (const middle of [x - width, x, x + width].filter((at) => at > -leaf && at < width + leaf)) {
      /** @type {(along: number, up: number) => string} */
      const at = (along, up) => `${(middle + along * dx + up * dy).toFixed(1)} ${(y + along * dy - up * dx).toFixed(1)}`
      paths[Number(isLit)] += `M${at(-1, 0)}Q${at(-0.2, 0.62)} ${at(1, 0)}Q${at(-0.2, -0.62)} ${at(-1, 0)}`
    }
  }
  return `<g stroke="#123d24" stroke-width=".7"><path d="${paths[0]}" fill="#3f9a5a"/>
    <path d="${paths[1]}" fill="#9bd94f"/></g>`
}

/**
 * The leaves over one square metre of ground, pressed into sheets of a square metre each.
 * @param {number} lai
 * @param {{x: number, top: number, ground: number}} place
 * @param {number} text
 */
function drawSheets(lai, { x, top, ground }, text) {
  const [wide, deep] = [2.5 * text, 0.75 * text]
  /** @type {(y: number, part: number) => string} A square seen from a corner, or a strip of it. */
  const square = (y, part) => `M${x - wide} ${y}l${wide} ${-deep}l${part * wide} ${part * deep}l${-wide} ${deep}z`
  let sheets = ""
  for (let i = Math.ceil(lai) - 1; i >= 0; i--) {
    const part = Math.min(lai - i, 1)
    const y = Math.min(top + ((ground - top) * (i + part / 2)) / lai, ground - 0.6 * deep)
    sheets += `<path d="${square(y, 1)}" fill="none" stroke-dasharray="2 3"/>
      <path class="square-metre" d="${square(y, part)}" fill="#7cc653"/>`
  }
  return `<path d="M${x - wide} ${top}V${ground}M${x + wide} ${top}V${ground}" stroke="#9aa8a0" stroke-dasharray="2 3"/>
    <path d="${square(ground, 1)}" fill="#a9794f" stroke="#4d331d"/><g stroke="${COLOURS.leaf}">${sheets}</g>
    <g text-anchor="middle" font-size="${0.95 * text}" fill="${COLOURS.leaf}">
    <text x="${x}" y="${top - 4.6 * text}">Leaf area</text><text x="${x}" y="${top - 3.5 * text}">index, LAI</text>
    <text x="${x}" y="${top - 1.8 * text}" font-size="${1.5 * text}" font-weight="700">${brief(lai)}</text>
    <text x="${x}" y="${top - 0.6 * text}">m² of leaf</text>
    <g fill="#5e3d22"><text x="${x}" y="${ground + 1.85 * text}">over <tspan font-weight="700">1</tspan> m²</text>
    <text x="${x}" y="${ground + 2.9 * text}">of ground</text></g></g>`
}

/**
 * @param {Layer[]} layers
 * @param {Plot} plot
 * @param {number} text
 */
function drawLayerEdges(layers, { width, height }, text) {
  if (layers.length === 1) return ""
  let y = 0
  let svg = ""
  for (const [i, { share }] of layers.entries()) {
    if (i) svg += `<path d="M0 ${y}H${width}" stroke="#fff" stroke-dasharray="6 5" opacity=".8"/>`
    if (share * height > 1.3 * text) {
      svg += `<text class="haloed" x="${width - 7 * text}" y="${y + 1.1 * text}">Layer ${i + 1}</text>`
    }
    y += share * height
  }
  return svg
}

/**
 * @param {StandState} state
 * @param {Size} size
 * @returns {Painting}
 */
function paint(state, { width: whole, height, text }) {
  const { mu0, depth, lai, layers } = state
  const width = whole - 6.2 * text
  const [top, ground] = [Math.max(0.29 * height, 6 * text), height - 3.4 * text]
  const plot = { width, height: ground - top, leaf: Math.sqrt(width * (ground - top)) / 14 }
  const slope = Math.tan(Math.acos(mu0))
  const leaves = hangLeaves(layers, lai, plot)
  const light = { stops: traceRays(leaves, layers, slope, plot), slope, plot }
  const sun = sunAbout(state, [Math.min(width - 13.5 * text, 3.5 * top), top], text, false)
  const [reading, sunflecks] = [depth, 1].map((at) => inPercent(unstopped(layers, at)))
  const y = depth * plot.height
  const knob = width - 2.2 * text
  const above = brief(depth * lai)
  const meter = ["Light sensor", reading, `leaf above L = ${above}`]

  const svg = `${sky("stand-sky", mu0, top + plot.leaf, "#fff0ad")}
    <linearGradient id="stand-shade" gradientUnits="userSpaceOnUse" x2="0" y2="${plot.height}">
    <stop stop-color="#4f7c73"/><stop offset="1" stop-color="${COLOURS.shade}"/></linearGradient>
    <g transform="translate(0 ${top})">${drawLight(light, top)}${drawLeaves(leaves, light)}
    ${drawLayerEdges(layers, plot, text)}
    <rect y="${plot.height}" width="${width}" height="${height}" fill="${COLOURS.soil}"/>
    <g transform="translate(0 ${0.45 * text})" stroke-width="${0.9 * text}">
    <path class="ground" d="M0 ${plot.height}H${width}" stroke="#33261a"/>
    <path class="sunflecks" d="${litParts(light, plot.height)}" stroke="${COLOURS.light}"/></g>
    <path class="track sensor" d="M${knob} ${y}V${plot.height}"/>
    <path d="M${knob} ${2.5 * text - top}V${y}" stroke="#fff" stroke-width="${0.28 * text}"/>
    <path d="M${knob} ${2.5 * text - top}V${y}" stroke="${COLOURS.sensor}" stroke-width="${0.16 * text}"/>
    <path d="M0 ${y}H${width}" stroke="#fff" stroke-width="${0.8 * text}"/>
    <path d="M0 ${y}H${width}" stroke="${COLOURS.sensor}" stroke-width="${0.62 * text}"/>
    <path class="sensed" d="${litParts(light, y)}" stroke="${COLOURS.light}" stroke-width="${0.36 * text}"/></g>
    ${sun.svg}
    <text x="${0.6 * text}" y="${ground + 2.5 * text}" fill="#fff">Sunflecks cover
      <tspan font-weight="700" fill="${COLOURS.light}">${sunflecks}</tspan> of the ground</text>
    ${label([width - 5.6 * text, 2.5 * text], meter, COLOURS.sensor, { width, text })}
    <rect x="${width}" width="${whole}" height="${height}" fill="#f4f7ee"/>
    ${drawSheets(lai, { x: (width + whole) / 2, top, ground }, text)}
    <path d="M${width} ${top + y}H${whole}" stroke="${COLOURS.sensor}" stroke-width="1.5" stroke-dasharray="4 3"/>`

  /** @param {Point} point */
  const valueAt = ([, toY]) => Number(((toY - top) / plot.height).toFixed(2))
  const spoken = `under ${above} m² of leaf, it reads ${reading}`
  return {
    svg,
    description: `${brief(lai)} m² of leaf over each m² of ground. The sensor is ${spoken}. Sunflecks cover ${sunflecks}.`,
    handles: [sun.handle, { at: [knob, top + y], range: [0, 1], spoken, stem: knob, valueAt }],
  }
}

/**
 * @param {HTMLElement} stage
 * @param {Move} move
 */
export function makeStand(stage, move) {
  return easel(stage, move, { handles: [SUN, SENSOR], caption: CAPTION, paint })
}
