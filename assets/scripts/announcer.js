// Reads a live sentence to a screen reader, once it has stopped changing.

import { activity } from "./activity.js"
import { element } from "./dom.js"

const QUIET = 700 // milliseconds

export class Announcer {
  node = element("div", { class: "unseen", "aria-live": "polite", "aria-atomic": "true" })
  #latest = ""
  #timer = 0

  /** @param {string} text */
  follow(text) {
    if (text === this.#latest) return
    this.#latest = text
    if (activity.begun) this.#wait()
  }

  #wait() {
    clearTimeout(this.#timer)
    this.#timer = setTimeout(() => {
      if (activity.dragging) this.#wait()
      else this.node.textContent = this.#latest
    }, QUIET)
  }
}
