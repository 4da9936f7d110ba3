// Where the numbers on a map's contours stand. All lengths are in pixels, from a corner of the map.

/** @typedef {{x: number, y: number}} Spot */
/** @typedef {Spot & {width: number, height: number}} Box A rectangle about its centre. */
/** @typedef {{text: string, width: number, height: number, spots: Spot[], before?: Spot}} Label */

const GAP = 3

/**
 * @param {Box} one
 * @param {Box} other
 */
function overlap(one, other) {
  const across = Math.abs(one.x - other.x) < (one.width + other.width) / 2 + GAP
  return across && Math.abs(one.y - other.y) < (one.height + other.height) / 2 + GAP
}

/**
 * @template Item
 * @param {Item[]} items
 * @param {(item: Item) => number} score
 * @returns {Item | undefined}
 */
function best(items, score) {
  const scores = items.map(score)
  return items[scores.indexOf(Math.max(...scores))]
}

/**
 * Puts each label on one of its spots, clear of the edges, the obstacles and the others, or leaves it out.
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
  /** @param {Label} label */
  function freePlaces({ spots, width, height }) {
    const taken = [...obstacles, ...placed.values()]
    const boxes = spots.map((spot) => ({ ...spot, width, height }))
    return boxes.filter((box) => fromEdge(box) >= GAP && !taken.some((other) => overlap(box, other)))
  }

  // Those that can keep their places go first, so that one that has to move displaces no other.
  for (const reach of [0.01, 1]) {
    for (const label of labels) {
      const { before, text, height } = label
      if (!before || placed.has(text)) continue
      /** @param {Spot} spot */
      const moved = (spot) => Math.hypot(spot.x - before.x, spot.y - before.y)
      const spots = label.spots.filter((spot) => moved(spot) <= reach * height)
      const place = best(freePlaces({ ...label, spots }), (box) => -moved(box))
      if (place) placed.set(text, place)
    }
  }
  for (const label of labels) {
    const place = placed.has(label.text) ? undefined : best(freePlaces(label), fromEdge)
    if (place) placed.set(label.text, place)
  }
  return placed
}
