// A map over view directions. Its nodes lie on rings and spokes, which crowd wherever the server wants detail.
// The rows are rings, and the columns are spokes from the right (0°) to the left (180°). The lower half is a mirror.

/** @import { Dome, Grid } from "./types.js" */

const PIXELS = 400 // across, at the usual size
const DEGREES = 180 / Math.PI

/**
 * Where a value lies among rising nodes: the index of the one before it, plus the share of the way to the next.
 * @param {ArrayLike<number>} nodes
 * @param {number} value
 */
function place(nodes, value) {
  let [low, high] = [0, nodes.length - 1]
  while (high - low > 1) {
    const middle = (low + high) >> 1
    if (nodes[middle] <= value) low = middle
    else high = middle
  }
  return low + Math.min((value - nodes[low]) / (nodes[high] - nodes[low]), 0.999999)
}

/**
 * The map as a square of pixels, by bilinear interpolation. Those beyond the last ring are NaN, and so clear.
 * @param {Grid} image
 * @param {Dome} dome
 * @param {number} zoom How much larger than usual it is drawn.
 * @returns {Grid}
 */
export function domePixels(image, { zenith, azimuth, width }, zoom) {
  const half = Math.round((PIXELS * Math.min(zoom, 2)) / 2)
  const [size, columns, reach] = [2 * half, azimuth.length, zenith[zenith.length - 1]]
  const fine = new Float32Array(size * size).fill(Number.NaN)
  for (let row = 0; row < half; row++) {
    const y = ((row + 0.5) * width) / size
    for (let column = 0; column < size; column++) {
      const x = ((column - half + 0.5) * width) / size
      const radius = Math.sqrt(x * x + y * y)
      if (radius > reach) continue
      const ring = place(zenith, radius)
      const spoke = place(azimuth, Math.atan2(y, x) * DEGREES)
      const at = Math.floor(ring) * columns + Math.floor(spoke)
      const inner = image[at] + (spoke % 1) * (image[at + 1] - image[at])
      const outer = image[at + columns] + (spoke % 1) * (image[at + columns + 1] - image[at + columns])
      const value = inner + (ring % 1) * (outer - inner)
      fine[(half + row) * size + column] = value
      fine[(half - 1 - row) * size + column] = value
    }
  }
  return Object.assign(fine, { shape: [size, size] })
}

/**
 * The computed node that is nearest to a point. Beyond the last ring there is none.
 * @param {Grid} image
 * @param {Dome} dome
 * @param {{x: number, y: number}} point
 * @returns {Record<string, number>} By the words in a tooltip's braces.
 */
export function domeNode(image, { zenith, azimuth }, { x, y }) {
  if (Math.hypot(x, y) > zenith[zenith.length - 1]) return {}
  const ring = Math.round(place(zenith, Math.hypot(x, y)))
  const spoke = Math.round(place(azimuth, Math.atan2(Math.abs(y), x) * DEGREES))
  const angle = y < 0 ? (360 - azimuth[spoke]) % 360 : azimuth[spoke]
  return { angle, radius: zenith[ring], value: image[ring * azimuth.length + spoke] }
}

/**
 * @param {{zenith?: ArrayLike<number>[], azimuth?: ArrayLike<number>[], dw: ArrayLike<number>}} columns An image's.
 * @returns {Dome | undefined} Its rings and spokes, if it is such a map.
 */
export function domeOf({ zenith, azimuth, dw }) {
  return zenith && azimuth && { zenith: zenith[0], azimuth: azimuth[0], width: dw[0] }
}
