// The frame of page.html round the three surfaces. An embedded page has none.

/** @import { CardSpec } from "./types.js" */
import { element } from "./dom.js"

/** A phone either way up, or an upright tablet, where the pictures stand one under another. */
export const NARROW = matchMedia("(max-width: 1000px)")

/** There, the sidebar also holds the page's own controls, so that they stay in reach as its pictures scroll. */
export const dock = element("div", { class: "dock" })

let besideLargeCard = false

/** The dock is also used beside a card that fills the page, and so covers the page's own controls. */
export function isDocking() {
  return isFramed() && (NARROW.matches || besideLargeCard)
}

/** @param {boolean} beside */
export function dockBesideLargeCard(beside) {
  if (beside === besideLargeCard) return
  besideLargeCard = beside
  queueMicrotask(() => dock.dispatchEvent(new Event("needed")))
}

export function isFramed() {
  return document.querySelector("#frame[data-sunfleck]") !== null
}

/**
 * Whether a card of the page belongs in the dock: it steers the pictures, and is not for filling in.
 * @param {CardSpec} spec
 */
export function isDocked({ key, look, controls = [] }) {
  if (!isDocking() || look.includes("account") || key === "fit") return false
  /** @param {string[]} kinds */
  const has = (...kinds) => controls.some(({ kind }) => kinds.includes(kind))
  if (has("slider") || key === "editor") return true
  return has("number", "select", "segments", "toggles", "check") && !has("text", "file")
}

/**
 * Whether most of a card is in sight, or else it fills most of the pane.
 * @param {DOMRect} box
 * @param {DOMRect} room
 */
function inSight({ top, bottom, height }, room) {
  return Math.min(bottom, room.bottom) - Math.max(top, room.top) > 0.7 * Math.min(height, room.height)
}

/**
 * Goes to a picture that is about to move, if it or its top is out of sight. One too tall for the pane is shown from there.
 * @param {HTMLElement} card
 */
export function watch(card) {
  const room = document.querySelector("#frame[data-sunfleck] > main")?.getBoundingClientRect()
  const box = card.getBoundingClientRect()
  if (!room || (inSight(box, room) && room.top - box.top < 0.2 * box.height)) return
  card.scrollIntoView({ block: box.height > room.height ? "start" : "nearest" })
}

/**
 * A small screen has room for about one picture. If a slider has changed none that is in sight, this goes to one.
 * @param {HTMLElement[]} changed
 */
export function bringIntoView(changed) {
  const pane = document.querySelector("#frame[data-sunfleck] > main")
  if (!pane || !NARROW.matches || !changed.length) return
  const room = pane.getBoundingClientRect()
  const places = changed.map((card) => ({ card, box: card.getBoundingClientRect() }))
  if (places.some(({ box }) => inSight(box, room))) return
  places.sort((a, b) => a.box.top - b.box.top)[0].card.scrollIntoView({ block: "nearest" })
}

/** @param {boolean} open */
export function openPanel(open) {
  document.querySelector("#frame[data-sunfleck] #fold")?.setAttribute("aria-expanded", String(open))
}

/** A new page or step starts at its top. If the button that led there has gone, the page takes the focus. */
export function startAtTop() {
  for (const part of document.querySelectorAll("#frame > :is(aside, main)")) part.scrollTo(0, 0)
  function rescueFocus() {
    if (document.activeElement === document.body) document.querySelector("main")?.focus()
  }
  requestAnimationFrame(() => setTimeout(rescueFocus)) // after a step's heading has had its chance
}

/** Makes the frame's own buttons work. */
export function connectFrame() {
  NARROW.addEventListener("change", () => dock.dispatchEvent(new Event("needed")))
  const fold = document.getElementById("fold")
  fold?.addEventListener("click", () => openPanel(fold.ariaExpanded !== "true"))
  // It is a button and not a link, since a fragment in the address would add to the history.
  document.getElementById("skip")?.addEventListener("click", () => document.querySelector("main")?.focus())
}
