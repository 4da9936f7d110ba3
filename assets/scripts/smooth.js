// Bokeh draws an image's cells as blocks. Interpolating here lets the server send a coarse grid.

/** @import { Dome, Grid } from "./types.js" */
import { domePixels } from "./dome.js"

const PIXELS = 130 // along the longer side, roughly
const TAIL = 0.06

/**
 * Bilinear values at the centres of the small cells that lie between an image's nodes.
 * @param {Grid} image
 * @param {number} zoom How much larger than usual it is drawn.
 * @returns {Grid}
 */
function smooth(image, zoom) {
  const [rows, columns] = image.shape
  const factor = Math.max(1, Math.round((PIXELS * Math.min(zoom ** 2, 3)) / Math.max(rows, columns)))
  const height = (rows - 1) * factor
  const width = (columns - 1) * factor
  const fine = new Float32Array(height * width)
  for (let y = 0; y < height; y++) {
    const down = ((y % factor) + 0.5) / factor
    for (let x = 0; x < width; x++) {
      const across = ((x % factor) + 0.5) / factor
      const at = Math.floor(y / factor) * columns + Math.floor(x / factor)
      const near = image[at] + across * (image[at + 1] - image[at])
      const far = image[at + columns] + across * (image[at + columns + 1] - image[at + columns])
      fine[y * width + x] = near + down * (far - near)
    }
  }
  return Object.assign(fine, { shape: [height, width] })
}

/**
 * Takes a distance beyond a range to a share from 0 to 1. The tails are ignored, so that the bulk gets all the shades.
 * @param {Float32Array | Float64Array} distances Of every node. Those within the range are negative.
 * @returns {(distance: number) => number}
 */
function shading(distances) {
  const beyond = distances.filter((distance) => distance > 0).sort()
  const tail = Math.floor(TAIL * beyond.length)
  const [near, far] = [beyond[tail], beyond[beyond.length - 1 - tail]]
  return (distance) => (far > near ? Math.min(Math.max((distance - near) / (far - near), 0.01), 0.99) : 0.01)
}

/**
 * A smooth image, with its values beyond a range squeezed into the `room` at each end, where the palette has shades.
 * @param {Grid} image
 * @param {{low: number, high: number, room: number}} range
 * @param {number} zoom How much larger than usual it is drawn.
 * @param {Dome} [dome] Its rings and spokes, if it is a map over view directions.
 */
export function paintable(image, { low, high, room }, zoom, dome) {
  const [below, above] = [shading(image.map((value) => low - value)), shading(image.map((value) => value - high))]
  const fine = dome ? domePixels(image, dome, zoom) : smooth(image, zoom)
  for (let i = 0; i < fine.length; i++) {
    if (fine[i] < low) fine[i] = low - room * below(low - fine[i])
    else if (fine[i] > high) fine[i] = high + room * above(fine[i] - high)
  }
  return fine
}
