// Keeps a live map's contour labels placed. It is done here since only the browser knows the map's size.

/** @import { BokehModel } from "./types.js" */
/** @import { Box, Spot } from "./contour-labels.js" */
import { placeLabels } from "./contour-labels.js"

/** @typedef {Record<"x" | "y" | "size", ArrayLike<number>> & {text: string[]}} Points A layer of dots or words. */
/** @typedef {Record<"xs" | "ys", ArrayLike<number>[]> & {text: string[]}} Contours */
/** @typedef {Record<"xs" | "ys", ArrayLike<number>[]> & {label: string[]}} Lines */

/**
 * A generous box for some text of charts/blank.py, with its padding.
 * @param {string} text
 * @param {number} em The size of the chart's text.
 */
function sizeOf(text, em) {
  const lines = text.split("\n")
  const letter = lines.length > 1 ? 0.41 : 0.47 // prose is narrower than digits
  return {
    width: letter * em * Math.max(...lines.map((line) => line.length)) + 7,
    height: 0.95 * em * lines.length + 4,
  }
}

/**
 * The boxes round the marks of a map over view directions, such as the sun. They are its lines that have names.
 * @param {Lines} lines
 * @param {(xs: ArrayLike<number>, ys: ArrayLike<number>) => Spot[]} inPixels
 * @returns {Box[]}
 */
function emblems({ xs, ys, label }, inPixels) {
  return label.flatMap((name, i) => {
    if (!name) return []
    const spots = inPixels(xs[i], ys[i]).filter((spot) => Number.isFinite(spot.x))
    const [across, up] = [spots.map((spot) => spot.x), spots.map((spot) => spot.y)]
    const [width, height] = [across, up].map((all) => Math.max(...all) - Math.min(...all))
    return [{ x: Math.min(...across) + width / 2, y: Math.min(...up) + height / 2, width, height }]
  })
}

/**
 * @param {BokehModel} plot
 * @param {Map<string, BokehModel>} models Its named ones.
 * @returns {(em: number) => void} Places the labels, given the size of the chart's text.
 */
export function mapLabeller(plot, models) {
  /** @param {string} name */
  const columnsOf = (name) => /** @type {unknown} */ (models.get(name)?.data)
  /** Where the labels stand, as shares of the map's width and height. */
  let standing = /** @type {Map<string, Spot>} */ (new Map())

  return (em) => {
    const { inner_width: width, inner_height: height } = /** @type {Record<string, number>} */ (plot.attributes)
    const image = models.get("image")?.data
    if (!(width > 0 && height > 0 && image?.image)) return
    const [left, bottom, across, up] = [image.x[0], image.y[0], image.dw[0] / width, image.dh[0] / height]
    /** @type {(xs: ArrayLike<number>, ys: ArrayLike<number>) => Spot[]} */
    const inPixels = (xs, ys) => Array.from(xs, (x, i) => ({ x: (x - left) / across, y: (ys[i] - bottom) / up }))

    /** @type {Box[]} */
    const obstacles = ["marker", "dots", "texts"].flatMap((layer) => {
      const points = /** @type {Points | undefined} */ (columnsOf(layer))
      if (!points) return []
      /** @param {number} i */
      const size = (i) =>
        layer === "texts" ? sizeOf(points.text[i], em) : { width: points.size[i] + 4, height: points.size[i] + 4 }
      return inPixels(points.x, points.y).map((spot, i) => ({ ...spot, ...size(i) }))
    })
    if (image.zenith) obstacles.push(...emblems(/** @type {Lines} */ (columnsOf("lines")), inPixels))
    const contours = /** @type {Contours} */ (columnsOf("contours"))
    const labels = contours.text.map((text, i) => {
      const share = standing.get(text)
      const spots = inPixels(contours.xs[i], contours.ys[i]).filter((spot) => Number.isFinite(spot.x))
      return { text, ...sizeOf(text, em), spots, before: share && { x: share.x * width, y: share.y * height } }
    })

    let placed = [...placeLabels(labels, { width, height }, obstacles)]
    // The words on a constant map are all that it shows, so they stand under a marker if they must.
    if (!placed.length && /[a-z]/.test(labels[0]?.text ?? "")) placed = [...placeLabels(labels, { width, height }, [])]
    const now = new Map(placed.map(([text, { x, y }]) => [text, { x: x / width, y: y / height }]))
    if (JSON.stringify([...now]) === JSON.stringify([...standing])) return
    standing = now
    const [x, y] = [placed.map(([, at]) => left + at.x * across), placed.map(([, at]) => bottom + at.y * up)]
    models.get("levels")?.setv({ data: { x, y, text: [...now.keys()] } })
  }
}
