// The numbers in a plot's tooltip.

/** @import { Columns, Grid, Pointer } from "./types.js" */
import { domeNode, domeOf } from "./dome.js"

/**
 * The index of the nearest of `count` nodes that run evenly from 0 to 1.
 * @param {number} share
 * @param {number} count
 */
function nearest(share, count) {
  return Math.max(0, Math.min(count - 1, Math.round(share * (count - 1))))
}

/**
 * The computed node that is nearest to the pointer, so that no interpolated value is quoted.
 * @param {Grid} image
 * @param {Columns} data
 * @param {Pointer} pointer
 */
function nearestNode(image, data, pointer) {
  const [rows, columns] = image.shape
  const column = nearest((pointer.x - data.x[0]) / data.dw[0], columns)
  const row = nearest((pointer.y - data.y[0]) / data.dh[0], rows)
  return {
    x: data.x[0] + (data.dw[0] * column) / (columns - 1),
    y: data.y[0] + (data.dh[0] * row) / (rows - 1),
    value: image[row * columns + column],
  }
}

/**
 * @param {Columns} data
 * @param {string} what
 * @param {Pointer} pointer
 */
function reading(data, what, pointer) {
  const dome = domeOf(data)
  if (dome && data.image) return domeNode(data.image[0], dome, pointer)[what]
  const snapped = { x: pointer.snap_x, y: pointer.snap_y, value: Number.NaN }
  const { x, y, value } = data.image ? nearestNode(data.image[0], data, pointer) : snapped
  switch (what) {
    case "x":
      return x
    case "y":
      return y
    case "angle":
      return Math.abs((Math.atan2(x, y) * 180) / Math.PI)
    case "radius":
      return Math.hypot(x, y)
    case "across":
      return data.right[pointer.index]
    case "upward":
      return data.top[pointer.index]
    default:
      return value
  }
}

/**
 * One row of a tooltip.
 * @param {Columns} data The layer under the pointer.
 * @param {string} what The word in braces in a tooltip of charts/live.py.
 * @param {Pointer} pointer
 */
export function describe(data, what, pointer) {
  const number = reading(data, what, pointer)
  return Number.isFinite(number) ? String(Number(number.toPrecision(4))) : "–"
}
