// A button that makes any card fill the screen, for a projector. enlarge.css does the laying out.
// The Fullscreen API is not used: iPhones lack it for elements, and it would shut the sliders out.

import { element } from "./dom.js"
import { dockBesideLargeCard, isFramed } from "./frame.js"

/**
 * The key of the large card in each grid. A card that is made anew, as for another theme, stays large by this.
 * @type {WeakMap<Element, string>}
 */
const largeIn = new WeakMap()
/** Whether the sidebar is left in sight. The visitor's choice holds for the next card too. */
let withControls = false

/** @param {Element} grid */
function forgetLarge(grid) {
  largeIn.delete(grid)
  dockBesideLargeCard(false)
}

/** @param {HTMLElement} card */
function hostOf(card) {
  const root = card.getRootNode()
  return root instanceof ShadowRoot ? root.host : card
}

/**
 * The part of the screen to fill, as a CSS `inset`.
 * @param {HTMLElement} card
 */
function room(card) {
  if (!withControls) return "0"
  const host = hostOf(card)
  const main = isFramed() && host.closest("main")
  if (!main) return `0 0 0 ${host.getBoundingClientRect().left}px` // an embedded page's sidebar is to its left
  const { top, bottom, left } = main.getBoundingClientRect()
  return `${top}px 0 ${innerHeight - bottom}px ${left}px`
}

/**
 * Keeps Tab among a card's own controls.
 * @param {HTMLElement} card
 * @param {KeyboardEvent} event
 */
function cycleFocus(card, event) {
  const stops = /** @type {HTMLElement[]} */ ([...card.querySelectorAll("button, input, select, [tabindex='0']")])
  const at = stops.findIndex((stop) => event.composedPath().includes(stop))
  stops.at((at + (event.shiftKey ? -1 : 1)) % stops.length)?.focus()
  event.preventDefault()
}

export class Enlarger {
  #card
  #key
  #name = ""
  #toggle = element("button", { type: "button", class: "enlarge" })
  #controls = element("button", { type: "button", class: "with-controls" })
  /**
   * While the card is large: the grid that it is in, and the way to end its listeners.
   * @type {{grid: Element, closing: AbortController} | undefined}
   */
  #open

  /**
   * @param {HTMLElement} card It has the attribute `data-large` while it is large.
   * @param {string} key
   */
  constructor(card, key) {
    this.#card = card
    this.#key = key
    card.append(element("div", { class: "enlarger" }, this.#controls, this.#toggle))
    this.#toggle.onclick = () => (this.#open ? this.#close() : this.#enlarge())
    this.#controls.onclick = () => {
      withControls = !withControls
      dockBesideLargeCard(withControls)
      this.#lay()
      this.#controls.focus()
    }
    this.#lay()
  }

  /** @param {string} name What the card shows, for a screen reader. */
  rename(name) {
    this.#name = name
    this.#toggle.ariaLabel = `${this.#open ? "Close the large view of" : "Enlarge"} ${name}`
    this.#card.ariaLabel = this.#open ? name : null
  }

  /** Call this once the card is in its grid. */
  resume() {
    const grid = this.#card.parentElement
    if (!grid || largeIn.get(grid) !== this.#key) return
    if (this.#open)
      this.#lay() // moving a card within its grid takes it out of the top layer
    else this.#enlarge()
    if (document.activeElement === document.body) this.#toggle.focus()
  }

  dispose() {
    if (!this.#open) return
    const { grid, closing } = this.#open
    closing.abort()
    // By then any card that takes its place has resumed.
    queueMicrotask(() => grid.querySelector("[data-large]") || forgetLarge(grid))
  }

  #enlarge() {
    const grid = this.#card.parentElement
    if (!grid) return
    const closing = new AbortController()
    const { signal } = closing
    this.#open = { grid, closing }
    largeIn.set(grid, this.#key)
    dockBesideLargeCard(withControls)
    // On the window and first, since the focus may be on a slider and a notebook takes Esc for itself.
    window.addEventListener("keydown", (event) => this.#pressed(event), { signal, capture: true })
    const observer = new ResizeObserver(() => this.#lay())
    observer.observe(hostOf(this.#card).closest("main") ?? document.documentElement)
    signal.addEventListener("abort", () => observer.disconnect())
    this.#lay()
  }

  #close() {
    if (!this.#open) return
    this.#open.closing.abort()
    forgetLarge(this.#open.grid)
    this.#open = undefined
    this.#lay()
    this.#toggle.focus()
  }

  /** @param {KeyboardEvent} event */
  #pressed(event) {
    if (event.key === "Escape") {
      event.stopPropagation()
      this.#close()
    } else if (event.key === "Tab" && !withControls) cycleFocus(this.#card, event)
  }

  #lay() {
    const [card, large] = [this.#card, Boolean(this.#open)]
    card.toggleAttribute("data-large", large)
    card.style.inset = large ? room(card) : ""
    card.role = large ? "dialog" : null
    card.ariaModal = large ? String(!withControls) : null
    this.#controls.textContent = withControls ? "Hide controls" : "Show controls"
    this.#toggle.title = large ? "Close (Esc)" : "Enlarge"
    this.rename(this.#name)
    // The top layer escapes whatever a notebook clips. Beside our own sidebar, menus and notices must come above it.
    if (!("popover" in HTMLElement.prototype)) return
    const onTop = large && !(withControls && isFramed())
    card.popover = onTop ? "manual" : null
    if (onTop && card.isConnected && !card.matches(":popover-open")) card.showPopover()
  }
}
