// Where the numbers on a map's contours stand. All lengths are in pixels, from a corner of the map.

/** @typedef {{x: number, y: number}} Spot */
/** @typedef {Spot & {width: number, height: number}} Box A rectangle about its centre. */
/** @typedef {{text: string, width: number, height: number, spots: Spot[], before?: Spot}} Label */

const GAP = 3
/** A label that hides more lines than this, besides its own, could belong to any of them. */
const MOST_HIDDEN = 1

/**
 * @param {Box} one
 * @param {Box} other
 */
function overlap(one, other) {
  const across = Math.abs(one.x - other.x) < (one.width + other.width) / 2 + GAP
  return across && Math.abs(one.y - other.y) < (one.height + other.height) / 2 + GAP
}

/**
 * @param {Box} box
 * @param {Spot[]} line
 */
function hides({ x, y, width, height }, line) {
  return line.some((spot) => Math.abs(spot.x - x) < width / 2 - GAP && Math.abs(spot.y - y) < height / 2 - GAP)
}

/**
 * Puts each label on one of its spots, clear of the edges, the obstacles and the others, or leaves it out.
 * It keeps off the others' lines if it can.
 * A label stays where it was `before` if it can, and otherwise goes as far from the edges as it can.
 * @param {Label[]} labels
 * @param {{width: number, height: number}} map
 * @param {Box[]} obstacles
 * @returns {Map<string, Spot>}
 */
export function placeLabels(labels, map, obstacles) {
  /** @type {Map<string, Box>} */
  const placed = new Map()
  /** @param {Box} box */
  const fromEdge = ({ x, y, width, height }) =>
    Math.min(Math.min(x, map.width - x) - width / 2, Math.min(y, map.height - y) - height / 2)
  /**
   * The free place with the highest score that hides no more than so many other lines.
   * @param {Label} label
   * @param {(box: Box) => number} score
   * @param {number} mostHidden
   */
  function bestPlace({ text, spots, width, height }, score, mostHidden) {
    const taken = [...obstacles, ...placed.values()]
    return spots
      .map((spot) => ({ ...spot, width, height }))
      .filter((box) => fromEdge(box) >= GAP && !taken.some((other) => overlap(box, other)))
      .sort((one, other) => score(other) - score(one))
      .find((box) => labels.filter((other) => other.text !== text && hides(box, other.spots)).length <= mostHidden)
  }

  // Those that can keep their places go first, so that one that has to move displaces no other.
  for (const reach of [0.01, 1]) {
    for (const label of labels) {
      const { before, text, height } = label
      if (!before || placed.has(text)) continue
      /** @param {Spot} spot */
      const moved = (spot) => Math.hypot(spot.x - before.x, spot.y - before.y)
      const spots = label.spots.filter((spot) => moved(spot) <= reach * height)
      const place = bestPlace({ ...label, spots }, (box) => -moved(box), MOST_HIDDEN)
      if (place) placed.set(text, place)
    }
  }
  for (const label of labels) {
    if (placed.has(label.text)) continue
    const place = bestPlace(label, fromEdge, 0) ?? bestPlace(label, fromEdge, MOST_HIDDEN)
    if (place) placed.set(label.text, place)
  }
  return placed
}
