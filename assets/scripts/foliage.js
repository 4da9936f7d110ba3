// Where the leaves of Basics' canopy hang, and which of them stops each ray. Nothing is drawn here.

import { DEGREE } from "./daylight.js"
import { randoms } from "./sketch.js"

/**
 * @typedef {object} Layer
 * @property {number} share Of the leaf area, and so of the canopy's height.
 * @property {number[]} tilts Equally likely ones, in degrees.
 * @property {number} clumping
 * @property {number} shade Its K times its leaf area.
 */
/** @typedef {{x: number, y: number, tilt: number}} Leaf Its middle, with y down from the top, and radians clockwise. */
/** @typedef {{width: number, height: number, leaf: number}} Plot In pixels. It repeats to the left and right. */

const RAYS = 1000
const LEAVES_IN_A_BUNCH = 7
const BANDS = 16
/** The most that a leaf's shadow may be stretched: within its band, and as a last resort. */
const STRETCH = { usual: 1.6, utmost: 3 }
const GOLDEN = (Math.sqrt(5) - 1) / 2

/**
 * Beer's law, as `unstopped` in beam.py, so that the sensor's reading keeps up with a drag.
 * @param {Layer[]} layers
 * @param {number} depth From 0 at the top to 1 at the ground.
 */
export function unstopped(layers, depth) {
  let remaining = depth
  let shade = 0
  for (const layer of layers) {
    if (layer.share > 0) shade += layer.shade * Math.min(Math.max(remaining / layer.share, 0), 1)
    remaining -= layer.share
  }
  return Math.exp(-shade)
}

/**
 * Leaves that would cover the ground `lai` times if laid end to end, from the top down.
 * @param {Layer[]} layers
 * @param {number} lai
 * @param {Plot} plot
 */
export function hangLeaves(layers, lai, { width, height, leaf }) {
  /** @type {Leaf[]} */
  const leaves = []
  let above = 0
  for (const [number, { share, tilts, clumping }] of layers.entries()) {
    const random = randoms(7919 * number + 41)
    // Irrational steps fill the space evenly however many leaves there are, and old leaves stay put.
    const scattered = Array.from({ length: Math.ceil((lai * share * width) / leaf) }, (_, i) => ({
      x: width * ((i * Math.SQRT2 + 0.25 * random()) % 1),
      y: height * (above + share * ((0.5 + i * GOLDEN) % 1)),
      tilt: tilts[(11 + 7 * i) % tilts.length] * (random() < 0.5 ? DEGREE : -DEGREE),
    }))
    const hubs = scattered.slice(0, Math.ceil(scattered.length / LEAVES_IN_A_BUNCH))
    const spread = Math.min(clumping, 1) ** 1.6
    for (const { x, y, tilt } of scattered) {
      const distances = hubs.map((hub) => Math.hypot(hub.x - x, hub.y - y))
      const hub = hubs[distances.indexOf(Math.min(...distances))]
      leaves.push({ x: hub.x + spread * (x - hub.x), y: hub.y + spread * (y - hub.y), tilt })
    }
    above += share
  }
  return leaves.sort((one, other) => one.y - other.y)
}

/**
 * Lets some leaves stop the rays that meet them.
 * @param {Float32Array} before
 * @param {Leaf[]} leaves
 * @param {number} length Of a leaf.
 * @param {number} slope How far a ray goes across for each step down.
 * @param {Plot} plot
 */
function intercepted(before, leaves, length, slope, { width, height }) {
  const stops = before.slice()
  const apart = width / RAYS
  for (const { x, y, tilt } of leaves) {
    const drop = length * Math.sin(tilt)
    const middle = (x - y * slope) / apart
    const span = (length * Math.cos(tilt) - drop * slope) / apart
    for (let ray = Math.ceil(middle - Math.abs(span) / 2); ray < middle + Math.abs(span) / 2; ray++) {
      const index = ((ray % RAYS) + RAYS) % RAYS
      stops[index] = Math.min(stops[index], y + (drop * (ray - middle)) / span, height)
    }
  }
  return stops
}

/**
 * Like `intercepted`, with leaves just long enough to leave a share of the rays unstopped.
 * @param {Float32Array} before
 * @param {Leaf[]} leaves
 * @param {number} share
 * @param {number} stretch
 * @param {number} slope
 * @param {Plot} plot
 */
function thinnedTo(before, leaves, share, stretch, slope, plot) {
  let [short, long] = [0, stretch * plot.leaf]
  for (let halvings = 0; halvings < 10; halvings++) {
    const length = (short + long) / 2
    const stops = intercepted(before, leaves, length, slope, plot)
    let passing = 0
    for (let ray = 0; ray < RAYS; ray++) if (stops[ray] === Infinity) passing++
    if (passing > Math.round(share * RAYS)) short = length
    else long = length
  }
  return short === 0 ? before : intercepted(before, leaves, long, slope, plot)
}

/**
 * The depth at which each ray meets a leaf, or Infinity if it gets to the ground. They are evenly spaced at the top.
 *
 * A hundred leaves in a plane only roughly obey a law for countless leaves that face every way. So in each band of
 * leaves the shadows are trimmed or stretched, until the share of rays that get through is Beer's.
 * @param {Leaf[]} leaves From the top down.
 * @param {Layer[]} layers
 * @param {number} slope
 * @param {Plot} plot
 */
export function traceRays(leaves, layers, slope, plot) {
  /** @type {Float32Array} */
  let stops = new Float32Array(RAYS).fill(Infinity)
  const inBand = Math.ceil(leaves.length / BANDS)
  for (let first = 0; first < leaves.length; first += inBand) {
    const band = leaves.slice(first, first + inBand)
    const next = leaves[first + inBand]
    const depth = next ? (band[inBand - 1].y + next.y) / 2 / plot.height : 1
    stops = thinnedTo(stops, band, unstopped(layers, depth), STRETCH.usual, slope, plot)
  }
  // The lowest leaves may all lie in shade, so any leaf can take what is still too much.
  return thinnedTo(stops, leaves, unstopped(layers, 1), STRETCH.utmost, slope, plot)
}
