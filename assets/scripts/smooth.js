// Bokeh draws an image's cells as blocks. Interpolating here lets the server send a coarse grid.

/** @import { Grid } from "./types.js" */

const PIXELS = 130 // along the longer side, roughly

/**
 * Bilinear values at the centres of the small cells that lie between an image's nodes.
 * @param {Grid} image
 * @param {number} zoom How much larger than usual it is drawn.
 * @returns {Grid}
 */
export function smooth(image, zoom) {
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
 * Squeezes the values beyond a range into the `room` at each end of it, where the palette has its shades.
 * @param {Grid} image It is changed in place.
 * @param {number} low
 * @param {number} high
 * @param {number} room
 */
export function squeeze(image, low, high, room) {
  // By the logarithm, so that one wild value leaves shades for the rest.
  /** @param {number} value */
  const excess = (value) => Math.log1p(Math.max(low - value, value - high, 0) / room)
  let [below, above] = [1, 1]
  for (const value of image) {
    if (value < low) below = Math.max(below, excess(value))
    else if (value > high) above = Math.max(above, excess(value))
  }
  for (const [i, value] of image.entries()) {
    if (value < low) image[i] = low - (room * excess(value)) / below
    else if (value > high) image[i] = high + (room * excess(value)) / above
  }
  return image
}
