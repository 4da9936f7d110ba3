// Photons flying through the drawn canopy, and their tally.

/** @import { Frame, Photons, Placed, Point } from "./scene-types.js" */
import { FATES, inPercent, randoms } from "./sketch.js"

const FLIGHT = 1400 // milliseconds
const YELLOW = "#ffe14d"
const TRAIL = [
  { colour: "#3a2a00", opacity: 0.5, thickness: 3 },
  { colour: YELLOW, opacity: 1, thickness: 1.5 },
]

/** @typedef {{ x: number, y: number, seen: number }} Corner In pixels. `seen` is 0 where the view cannot show it. */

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
 * A path through even leaves, which may enter anywhere.
 * @param {string} text
 * @param {Frame} frame
 * @param {number} across From 0 to 1.
 * @returns {Corner[]}
 */
function throughLeaves(text, { width, top, ground, unit }, across) {
  const [fate, ...numbers] = text.split(" ")
  if (!numbers.length) return []
  const scale = (ground - top) / 100
  const entry = (0.1 + 0.8 * across) * width
  /** @type {Point[]} */
  const corners = [[entry, top]]
  for (let i = 0; i < numbers.length; i += 2) {
    corners.push([entry + Number(numbers[i]) * scale, top + Number(numbers[i + 1]) * scale])
  }
  const [nextToLast, last] = corners.slice(-2)
  if (fate === "sky") corners.push(beyond(nextToLast, last, 70 * unit))
  corners.unshift(beyond(corners[1], corners[0], 70 * unit))
  return corners.map(([x, y]) => ({ x, y, seen: 1 }))
}

/**
 * A path that the server has laid out.
 * @param {string} text
 * @param {Frame} frame
 * @param {Placed} origin
 * @returns {Corner[]}
 */
function laidOut(text, { above, extra, unit }, { at, drift }) {
  const numbers = text.split(" ").map(Number)
  return Array.from({ length: numbers.length / 3 }, (_, i) => {
    const [x, y, seen] = numbers.slice(3 * i, 3 * i + 3)
    return { x: unit * (at[0] + drift * extra + x), y: above + unit * (at[1] + y), seen }
  })
}

/**
 * Each photon's fate, and its corners in the pixels of each view.
 * @param {Photons} photons
 * @param {Frame[]} frames
 */
function flights(photons, frames) {
  if ("tracks" in photons) {
    return [...photons.fates].map((fate, index) => ({
      fate: Number(fate),
      tracks: (photons.tracks[index] ?? []).map((text, view) => laidOut(text, frames[view], photons.origins[view])),
    }))
  }
  const random = randoms(photons.run)
  return photons.paths.split(";").map((text) => ({
    fate: FATES.findIndex((known) => text.startsWith(known.key)),
    tracks: [throughLeaves(text, frames[0], random())],
  }))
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
 * A leg that leaves the view's sight, or comes into it, fades on the way.
 * @param {CanvasRenderingContext2D} pen
 * @param {Corner[]} corners
 * @param {string} colour As #rrggbb.
 */
function drawTrail(pen, corners, colour) {
  const legs = corners.slice(1).map((to, i) => [corners[i], to])
  pen.beginPath()
  for (const [from, to] of legs.filter((leg) => leg.every(({ seen }) => seen === 1))) {
    pen.moveTo(from.x, from.y)
    pen.lineTo(to.x, to.y)
  }
  pen.strokeStyle = colour
  pen.stroke()
  for (const [from, to] of legs.filter(([from, to]) => from.seen !== to.seen)) {
    const fading = pen.createLinearGradient(from.x, from.y, to.x, to.y)
    for (const [stop, { seen }] of [from, to].entries()) {
      const opacity = Math.round(255 * seen).toString(16)
      fading.addColorStop(stop, colour + opacity.padStart(2, "0"))
    }
    pen.beginPath()
    pen.moveTo(from.x, from.y)
    pen.lineTo(to.x, to.y)
    pen.strokeStyle = fading
    pen.stroke()
  }
}

/**
 * @param {CanvasRenderingContext2D} pen
 * @param {Frame} frame
 * @param {Corner[]} corners
 * @param {number} progress
 * @param {string} landedColour
 */
function drawFlight(pen, frame, corners, progress, landedColour) {
  const reached = Math.min(progress, 1) * (corners.length - 1)
  const [from, to] = [corners[Math.floor(reached)], corners[Math.ceil(reached)]]
  /** @type {(name: keyof Corner) => number} */
  const now = (name) => from[name] + (to[name] - from[name]) * (reached % 1)
  const head = { x: now("x"), y: now("y"), seen: now("seen") }
  pen.save()
  pen.translate(frame.x, frame.y)
  pen.beginPath()
  pen.rect(0, 0, frame.width, frame.height)
  pen.clip()
  for (const { colour, opacity, thickness } of TRAIL) {
    pen.globalAlpha = opacity
    pen.lineWidth = thickness * frame.unit
    drawTrail(pen, [...corners.slice(0, Math.floor(reached) + 1), head], colour)
  }
  pen.beginPath()
  pen.arc(head.x, head.y, 3.5 * frame.unit, 0, 2 * Math.PI)
  pen.globalAlpha = head.seen
  pen.fillStyle = progress < 1 ? "#fff" : landedColour
  pen.strokeStyle = YELLOW
  pen.fill()
  pen.stroke()
  pen.restore()
}

/**
 * @param {Photons} photons
 * @param {Frame[]} frames
 * @param {Point} size The canvas's when the frames were measured, since an empty tally gives up its room.
 * @param {number} began When the first one left.
 * @param {HTMLCanvasElement} canvas
 * @param {HTMLElement} tally
 * @param {() => boolean} stillWanted
 */
export function flyPhotons(photons, frames, [width, height], began, canvas, tally, stillWanted) {
  canvas.width = width * devicePixelRatio
  canvas.height = height * devicePixelRatio
  const pen = canvas.getContext("2d")
  if (!pen) return
  pen.scale(devicePixelRatio, devicePixelRatio)
  pen.lineCap = "round"
  const all = flights(photons, frames)

  const step = () => {
    if (!stillWanted()) return
    pen.clearRect(0, 0, width, height)
    const now = performance.now() - began
    const counts = FATES.map(() => 0)
    for (const [index, { fate, tracks }] of all.entries()) {
      // They leave slowly at first, so that single paths can be followed, then ever faster.
      const start = 1300 * Math.log(1 + index / 2)
      const progress = (now - start) / FLIGHT
      if (progress >= 1) counts[fate] += 1
      if (!isOnShow(index, progress)) continue
      for (const [view, corners] of tracks.entries()) {
        if (corners.length) drawFlight(pen, frames[view], corners, progress, FATES[fate].colour)
      }
    }
    const landed = counts.reduce((sum, count) => sum + count)
    const shares = FATES.map(({ brief }, i) => `${brief} ${inPercent(counts[i] / Math.max(landed, 1))}`)
    tally.textContent = `${landed} photon${landed === 1 ? "" : "s"} (yellow paths): ${shares.join(", ")}`
    if (landed < all.length) requestAnimationFrame(step)
  }
  step()
}
