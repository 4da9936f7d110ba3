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
 * Whether the thread from a dot to its name runs through a box.
 * @param {Spot} dot
 * @param {Box} name
 * @param {Box} box
 */
function crosses(dot, name, box) {
  const end = nearestPoint(name, dot)
  return [0.4, 0.55, 0.7, 0.85, 1].some(
    (share) => distance(box, { x: dot.x + share * (end.x - dot.x), y: dot.y + share * (end.y - dot.y) }) === 0,
  )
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
 * Lets the dots choose places for their names in this order, and then again, when each can see all the others.
 * @param {number[]} order
 * @param {Box[]} dots
 * @param {Box[][]} places Those of each dot's name that are within the chart, the best first.
 */
function placeInOrder(order, dots, places) {
  /** @type {Box[]} */
  const names = []
  const faults = dots.map(() => 0)
  for (const i of [...order, ...order]) {
    const others = [...dots, ...names].filter((box) => box && box !== dots[i] && box !== names[i])
    faults[i] = Number.POSITIVE_INFINITY
    for (const [rank, box] of places[i].entries()) {
      if (rank >= faults[i]) break
      const clashes = others.filter((other) => overlap(box, other)).length
      const misleads = dots.some((dot, j) => j !== i && distance(box, dot) < distance(box, dots[i]) - GAP)
      const hides = names.some((name, j) => j !== i && crosses(dots[j], name, box))
      const tangles = Number(misleads) + Number(hides) + Number(others.some((other) => crosses(dots[i], box, other)))
      const badness = 1000 * clashes + 3 * TURNS.length * tangles + rank
      if (badness < faults[i]) [faults[i], names[i]] = [badness, box]
    }
  }
  return { names, badness: faults.reduce((sum, own) => sum + own, 0) }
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
  /** @param {Box} box */
  const inside = ({ x, y, width, height }) =>
    Math.min(x, chart.width - x) >= width / 2 && Math.min(y, chart.height - y) >= height / 2
  const places = dots.map((dot, i) => {
    const around = placesAround(dot, sizes[i])
    return around.some(inside) ? around.filter(inside) : around
  })
  // An early choice can leave a later name no good place, so they take turns from each side of the chart.
  const orders = [
    [...dots.keys()].sort((a, b) => dots[a].x - dots[b].x),
    [...dots.keys()].sort((a, b) => dots[a].y - dots[b].y),
  ].flatMap((order) => [order, [...order].reverse()])
  return orders.map((order) => placeInOrder(order, dots, places)).sort((a, b) => a.badness - b.badness)[0].names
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
