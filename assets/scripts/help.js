// A control's help. It shows when the mouse or the Tab key rests there, or a finger taps its ⓘ or holds its button.

import { element } from "./dom.js"
import { placeBeside, watchAnchor } from "./popups.js"

const REST = 550 // milliseconds
/** There is one tip, so it never adds to the tab stops, and no two are open at once. */
const tip = element("div", { class: "help", role: "tooltip", popover: "manual" })
/** @type {HTMLElement | undefined} */
let owner
/** Ends the wait for the tip, or its showing. */
let session = new AbortController()

function hide() {
  session.abort()
  tip.remove()
  owner = undefined
}

/** Starts afresh. Whatever the visitor does next, Esc included, puts the tip away. */
function begin() {
  hide()
  session = new AbortController()
  for (const type of ["keydown", "pointerdown", "pointercancel"]) {
    window.addEventListener(type, hide, { capture: true, signal: session.signal })
  }
}

/**
 * @param {HTMLElement} control
 * @param {string} help
 */
function show(control, help) {
  const surface = control.closest(".surface")
  if (!surface?.isConnected || control.querySelector(":popover-open")) return
  owner = control
  tip.textContent = help
  surface.append(tip)
  tip.showPopover()
  placeBeside(tip, control, true)
  watchAnchor(control, session.signal, hide)
}

/**
 * @param {HTMLElement} control
 * @param {string} help
 */
function showAfterRest(control, help) {
  begin()
  const timer = setTimeout(() => show(control, help), REST)
  session.signal.addEventListener("abort", () => clearTimeout(timer))
}

/**
 * Adds the ⓘ that a touch screen shows. A screen reader needs none, since it has the control's description.
 * @param {HTMLElement} control
 * @param {string} help
 */
function addMark(control, help) {
  const mark = element("span", { class: "help-mark", "aria-hidden": "true" })
  const label = control.querySelector(".check > label") ? null : control.querySelector("label, .named > .name")
  const holder = label ?? control
  holder.append(mark)
  const target = /** @type {HTMLElement} */ (label ?? mark)
  target.onclick = (event) => {
    if (!mark.offsetWidth) return
    event.preventDefault() // a label would bring up the keyboard
    begin()
    show(control, help)
  }
}

/**
 * @param {HTMLElement} control
 * @param {string} help
 */
function showOnHold(control, help) {
  let held = false
  control.addEventListener("pointerdown", (event) => {
    held = false
    if (event.pointerType === "touch") showAfterRest(control, help)
  })
  control.addEventListener("pointerup", (event) => {
    held = event.pointerType === "touch" && owner === control
    if (!held) hide()
  })
  /** @param {MouseEvent} event */
  function swallowIfHeld(event) {
    if (!held || event.detail === 0) return // a key's click has no detail
    event.preventDefault()
    event.stopPropagation()
  }
  control.addEventListener("click", swallowIfHeld, { capture: true })
}

/**
 * @param {HTMLElement} control
 * @param {string} help
 */
export function addHelp(control, help) {
  // It waits for a move, since a control that comes up under a still mouse was not asked about.
  let entered = false
  control.addEventListener("pointerenter", () => {
    entered = true
  })
  control.addEventListener("pointermove", (event) => {
    if (entered && event.pointerType === "mouse" && event.buttons === 0) showAfterRest(control, help)
    entered = false
  })
  control.addEventListener("pointerleave", (event) => {
    if (event.pointerType === "mouse") hide()
  })
  control.addEventListener("keyup", (event) => {
    if (event.key === "Tab") showAfterRest(control, help)
  })
  if (control.matches(".button, .file, .menu, .column")) showOnHold(control, help)
  else addMark(control, help)
}
