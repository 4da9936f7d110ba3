// The messages to the server.

/** @import { SurfaceModel } from "./types.js" */

/** @typedef {{key: string, value: unknown, dragging: boolean}} Message */

/**
 * One message is in flight at a time. Meanwhile a newer value replaces a waiting one, so a fast drag builds no
 * backlog on a slow server, and its last value always arrives.
 */
export class Outbox {
  #model
  #sent
  /** @type {Message[]} */
  #waiting = []
  /** @type {Message | undefined} */
  #flying

  /**
   * @param {SurfaceModel} model
   * @param {number} handled The number of the last message that the server has handled.
   */
  constructor(model, handled) {
    this.#model = model
    this.#sent = handled
  }

  get busy() {
    return this.#flying !== undefined
  }

  /**
   * @param {string} key
   * @param {unknown} value
   * @param {boolean} [dragging] Whether the control is still being held.
   */
  post(key, value, dragging = false) {
    this.#waiting.push({ key, value, dragging })
    this.#flush()
  }

  /**
   * Like `post`, but in place of the last waiting message if that has the same key.
   * @param {string} key
   * @param {unknown} value
   * @param {boolean} [dragging]
   */
  replace(key, value, dragging = false) {
    if (this.#waiting.at(-1)?.key === key) this.#waiting.pop()
    this.post(key, value, dragging)
  }

  /** @param {number} handled */
  answered(handled) {
    if (handled >= this.#sent) this.#flying = undefined
    this.#flush()
  }

  /**
   * Whether the server has yet to see this control's newest value.
   * @param {string} key
   */
  holds(key) {
    return this.#flying?.key === key || this.#waiting.some((message) => message.key === key)
  }

  #flush() {
    if (this.#flying) return
    this.#flying = this.#waiting.shift()
    if (!this.#flying) return
    this.#sent += 1
    this.#model.send_msg({ ...this.#flying, number: this.#sent })
  }
}
