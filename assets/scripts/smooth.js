// Bokeh draws an image's cells as blocks. Interpolating here lets the server send a coarse grid.

/** @import { Grid } from "./types.js" */

const PIXELS = 130 // along the longer side, roughly

/**
 * Bilinear values at the centres of the small cells that lie between an image's nodes.
 * @param {Grid} image
 * @returns {Grid}
 */
export function smooth(image) {
  const [rows, columns] = image.shape
  const factor = Math.max(1, Math.round(PIXELS / Math.max(rows, columns)))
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
