// Writes each dot's name beside it. It is done here since only the browser knows the chart's size.

/** @import { BokehModel } from "./types.js" */
/** @import { Box, Spot } from "./contour-labels.js" */

/** @typedef {Record<"x" | "y" | "size", ArrayLike<number>> & Record<"label" | "colour", string[]>} Dots */

/** The ways in which a name may lie from its dot, in degrees, with the easiest to read first. */
const TURNS = [0, 180, 90, 270, 45, 135, 315, 225, 20, 160, 340, 200, 70, 110, 250, 290]
/** How much further than beside its dot a name may stand, in lines. A thread then ties it to the dot. */
const REACHES = [0, 0.6, 1.2, 2, 3, 4, 5.5]
const GAP = 1
const ruler = /** @type {CanvasRenderingContext2D} */ (document.createElement("canvas").getContext("2d"))

/**
 * @param {Box} one
 * @param {Box} other
 */
function overlap(one, other) {
  const across = Math.abs(one.x - other.x) < (one.width + other.width) / 2 + GAP
  return across && Math.abs(one.y - other.y) < (one.height + other.height) / 2 + GAP
}

/**
 * The point of a box that is nearest to a spot.
 * @param {Box} box
 * @param {Spot} spot
 */
function nearestPoint({ x, y, width, height }, spot) {
  return {
    x: Math.min(Math.max(spot.x, x - width / 2), x + width / 2),
    y: Math.min(Math.max(spot.y, y - height / 2), y + height / 2),
  }
}

/**
 * @param {Box} box
 * @param {Spot} spot
 */
function distance(box, spot) {
  const near = nearestPoint(box, spot)
  return Math.hypot(near.x - spot.x, near.y - spot.y)
}

/**
 * The places that a name may take, from the nearest to its dot.
 * @param {Box} dot
 * @param {{width: number, height: number}} size
 * @returns {Box[]}
 */
function placesAround(dot, { width, height }) {
  return REACHES.flatMap((reach) =>
    TURNS.map((turn) => {
      const [across, up] = [Math.cos((turn * Math.PI) / 180), Math.sin((turn * Math.PI) / 180)]
      const toEdge = 1 / Math.max(Math.abs(across), Math.abs(up))
      const x = dot.x + across * (toEdge * ((width + dot.width) / 2 + 2 * GAP) + reach * height)
      const y = dot.y + up * (toEdge * ((height + dot.height) / 2 + 2 * GAP) + reach * height)
      return { x, y, width, height }
    }),
  )
}

/**
 * Puts each name as near its dot as it can be, within the chart and clear of the dots and the other names.
 * All lengths are in pixels, from a corner of the chart.
 * @param {Box[]} dots
 * @param {{width: number, height: number}[]} sizes Those of their names.
 * @param {{width: number, height: number}} chart
 * @returns {Box[]}
 */
export function placeNames(dots, sizes, chart) {
  /** @type {Box[]} */
  const names = []
  /** @param {number} i */
  const crowd = (i) => dots.filter((dot) => distance(dot, dots[i]) < 2 * sizes[i].height).length
  // Those with the most neighbours have the fewest good places, and choose first.
  for (const i of [...dots.keys()].sort((a, b) => crowd(b) - crowd(a))) {
    const taken = [...dots, ...Object.values(names)]
    /** @type {(box: Box, rank: number) => number} */
    const badness = (box, rank) => {
      const inside = (/** @type {number} */ at, /** @type {number} */ size, /** @type {number} */ room) =>
        at >= size / 2 && at <= room - size / 2
      const outside = !inside(box.x, box.width, chart.width) || !inside(box.y, box.height, chart.height)
      const misleads = dots.some((dot, j) => j !== i && distance(box, dot) < distance(box, dots[i]) - GAP)
      const clashes = taken.filter((other) => overlap(box, other)).length
      return 2000 * Number(outside) + 1000 * clashes + 2 * TURNS.length * Number(misleads) + rank
    }
    const places = placesAround(dots[i], sizes[i])
    const scores = places.map(badness)
    names[i] = places[scores.indexOf(Math.min(...scores))]
  }
  return names
}

/**
 * Between an axis's values and pixels.
 * @param {Map<string, BokehModel>} models
 * @param {"x" | "y"} axis
 * @param {number} length
 */
function scaleOf(models, axis, length) {
  const { start, end } = /** @type {Record<string, number>} */ (models.get(`${axis}-range`)?.attributes ?? {})
  const [spread, unspread] = models.has(`${axis}-log`) ? [Math.log, Math.exp] : [Number, Number]
  const step = (spread(end) - spread(start)) / length
  return {
    pixel: (/** @type {number} */ value) => (spread(value) - spread(start)) / step,
    value: (/** @type {number} */ pixel) => unspread(spread(start) + pixel * step),
  }
}

/**
 * @param {BokehModel} plot
 * @param {Map<string, BokehModel>} models Its named ones.
 * @returns {(em: number) => void} Places the names, given the size of the chart's text.
 */
export function dotLabeller(plot, models) {
  return (em) => {
    const { inner_width: width, inner_height: height } = /** @type {Record<string, number>} */ (plot.attributes)
    const data = /** @type {Dots} */ (/** @type {unknown} */ (models.get("dots")?.data))
    if (!(width > 0 && height > 0 && data.label)) return
    const [across, up] = [scaleOf(models, "x", width), scaleOf(models, "y", height)]
    const dots = data.label.map((_, i) => {
      const size = data.size[i]
      return { x: across.pixel(data.x[i]), y: up.pixel(data.y[i]), width: size, height: size }
    })
    const letters = Math.round(0.8 * em) // as charts/blank.py sets them
    ruler.font = `${letters}px Arial, Helvetica, sans-serif`
    const sizes = data.label.map((text) => ({ width: ruler.measureText(text).width + 2, height: letters + 1 }))
    const names = placeNames(dots, sizes, { width, height })
    const ends = names.map((box, i) => nearestPoint(box, dots[i]))
    const [x, y] = [names.map((box) => across.value(box.x)), names.map((box) => up.value(box.y))]
    models.get("names")?.setv({ data: { x, y, text: data.label } })
    const xs = ends.map((end, i) => [data.x[i], across.value(end.x)])
    const ys = ends.map((end, i) => [data.y[i], up.value(end.y)])
    models.get("threads")?.setv({ data: { xs, ys, colour: data.colour } })
  }
}
