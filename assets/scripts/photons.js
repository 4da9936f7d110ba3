// Photons flying through the drawn canopy, and their tally.

/** @import { Frame, Photons, Point } from "./scene-types.js" */
import { FATES, inPercent, randoms } from "./sketch.js"

const FLIGHT = 1400 // milliseconds
const TRAIL = [
  { colour: "#3a2a0080", thickness: 3 },
  { colour: "#ffe14d", thickness: 1.5 },
]

/**
 * The point `distance` past `to`, on the line from `from`.
 * @param {Point} from
 * @param {Point} to
 * @param {number} distance
 * @returns {Point}
 */
function beyond(from, to, distance) {
  const stretch = distance / Math.hypot(to[0] - from[0], to[1] - from[1])
  if (!Number.isFinite(stretch)) return [to[0], to[1] - distance]
  return [to[0] + (to[0] - from[0]) * stretch, to[1] + (to[1] - from[1]) * stretch]
}

/**
 * Each photon's fate, its corners in pixels, and when it starts.
 * @param {Photons} photons
 * @param {Frame} frame
 */
function flights({ run, paths }, { width, top, ground, unit }) {
  const random = randoms(run)
  const scale = (ground - top) / 100
  return paths.split(";").map((text, index) => {
    const [fate, ...numbers] = text.split(" ")
    const entry = (0.1 + 0.8 * random()) * width
    /** @type {Point[]} */
    const corners = [[entry, top]]
    for (let i = 0; i < numbers.length; i += 2) {
      corners.push([entry + Number(numbers[i]) * scale, top + Number(numbers[i + 1]) * scale])
    }
    if (corners.length > 1) {
      const [nextToLast, last] = corners.slice(-2)
      if (fate === "sky") corners.push(beyond(nextToLast, last, 70 * unit))
      corners.unshift(beyond(corners[1], corners[0], 70 * unit))
    }
    // They leave slowly at first, so that single paths can be followed, then ever faster.
    const start = 1300 * Math.log(1 + index / 2)
    return { fate: FATES.findIndex((known) => known.key === fate), corners, start }
  })
}

/**
 * The first few paths stay. The others fade soon after they land, and of the late crowd only one in four is drawn.
 * @param {number} index
 * @param {number} progress 0 at the start, and 1 on landing.
 */
function isOnShow(index, progress) {
  if (progress < 0) return false
  if (index < 6) return true
  return progress <= 1.4 && (index <= 40 || index % 4 === 0)
}

/**
 * @param {CanvasRenderingContext2D} pen
 * @param {Point[]} corners
 * @param {number} progress
 * @param {string} landedColour
 * @param {number} unit
 */
function drawFlight(pen, corners, progress, landedColour, unit) {
  const reached = Math.min(progress, 1) * (corners.length - 1)
  const [x0, y0] = corners[Math.floor(reached)]
  const [x1, y1] = corners[Math.ceil(reached)]
  const x = x0 + (x1 - x0) * (reached % 1)
  const y = y0 + (y1 - y0) * (reached % 1)
  pen.beginPath()
  for (const corner of corners.slice(0, Math.floor(reached) + 1)) pen.lineTo(...corner)
  pen.lineTo(x, y)
  for (const { colour, thickness } of TRAIL) {
    pen.strokeStyle = colour
    pen.lineWidth = thickness * unit
    pen.stroke()
  }
  pen.beginPath()
  pen.arc(x, y, 3.5 * unit, 0, 2 * Math.PI)
  pen.fillStyle = progress < 1 ? "#fff" : landedColour
  pen.fill()
  pen.stroke()
}

/**
 * @param {Photons} photons
 * @param {Frame} frame
 * @param {number} began When the first one left.
 * @param {HTMLCanvasElement} canvas
 * @param {HTMLElement} tally
 * @param {() => boolean} stillWanted
 */
export function flyPhotons(photons, frame, began, canvas, tally, stillWanted) {
  canvas.width = frame.width * devicePixelRatio
  canvas.height = frame.height * devicePixelRatio
  const pen = canvas.getContext("2d")
  if (!pen) return
  pen.scale(devicePixelRatio, devicePixelRatio)
  pen.lineJoin = "round"
  const all = flights(photons, frame)

  const step = () => {
    if (!stillWanted()) return
    pen.clearRect(0, 0, frame.width, frame.height)
    const now = performance.now() - began
    const counts = FATES.map(() => 0)
    for (const [index, { fate, corners, start }] of all.entries()) {
      const progress = (now - start) / FLIGHT
      if (progress >= 1) counts[fate] += 1
      if (corners.length > 1 && isOnShow(index, progress)) {
        drawFlight(pen, corners, progress, FATES[fate].colour, frame.unit)
      }
    }
    const landed = counts.reduce((sum, count) => sum + count)
    const shares = FATES.map(({ brief }, i) => `${brief} ${inPercent(counts[i] / Math.max(landed, 1))}`)
    tally.textContent = `${landed} photon${landed === 1 ? "" : "s"} (yellow paths): ${shares.join(", ")}`
    if (landed < all.length) requestAnimationFrame(step)
  }
  step()
}
