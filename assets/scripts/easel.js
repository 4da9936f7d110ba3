// What every drawing needs: a picture that follows its stage's size, and handles for a mouse, a finger or the keys.

/** @import { Move, ShowDrawing } from "./drawings.js" */
/** @import { Point } from "./scene-types.js" */
import { element } from "./dom.js"

/** @typedef {{width: number, height: number, text: number}} Size In pixels. `text` is the size of a label's letters. */

/**
 * Something to drag, which is a slider to a screen reader.
 * @typedef {object} Handle
 * @property {string} key The setting or option that it moves.
 * @property {string} field Where the drawing's state holds its value.
 * @property {string} name Such as "The sun".
 * @property {string} look A CSS class.
 * @property {number} step What the up arrow adds. It is negative if values grow downward.
 */

/**
 * A handle at one moment.
 * @typedef {object} Placed
 * @property {Point} at
 * @property {[number, number]} range
 * @property {string} spoken Its value in words.
 * @property {number} [turn] Degrees clockwise from upright of the way that it can move.
 * @property {number} [stem] How far to its left, before it is turned, the thing itself can be grabbed.
 * @property {(point: Point) => number} valueAt The value that would bring it nearest to a point.
 */

/** @typedef {{svg: string, description: string, handles: Placed[]}} Painting The handles are in their given order. */

/**
 * @param {number} value
 * @param {number} low
 * @param {number} high
 */
export function clamp(value, low, high) {
  return Math.min(Math.max(value, low), high)
}

class Grip {
  /** @type {Placed | undefined} */
  #placed
  #value = 0
  /** @type {Point | undefined} From the pointer to the handle's middle, while it is held. */
  #offset
  /** Whether the server may have yet to hear of a move made here. */
  moved = false
  #handle
  #set

  /**
   * @param {Handle} handle
   * @param {HTMLElement} picture
   * @param {(value: number, dragging: boolean) => void} set
   */
  constructor(handle, picture, set) {
    this.#handle = handle
    this.#set = set
    const slider = { role: "slider", tabindex: 0, "aria-label": handle.name, "aria-orientation": "vertical" }
    const node = element("div", { ...slider, class: `handle ${handle.look}` }, element("span"))
    this.node = node
    /** @type {(event: PointerEvent) => Point} */
    const pointer = ({ clientX, clientY }) => {
      const { left, top } = picture.getBoundingClientRect()
      return [clientX - left, clientY - top]
    }
    node.onpointerdown = (event) => {
      if (!this.#placed || event.button !== 0) return
      const [x, y] = pointer(event)
      this.#offset = [this.#placed.at[0] - x, this.#placed.at[1] - y]
      node.setPointerCapture(event.pointerId)
    }
    node.onpointermove = (event) => {
      if (!this.#placed || !this.#offset) return
      const [x, y] = pointer(event)
      this.#moveTo(this.#placed.valueAt([x + this.#offset[0], y + this.#offset[1]]))
    }
    node.onlostpointercapture = () => {
      this.#offset = undefined
      if (this.moved) set(this.#value, false)
    }
    node.onkeydown = (event) => this.#press(event)
  }

  get held() {
    return this.#offset !== undefined
  }

  /**
   * @param {Placed} placed
   * @param {number} value
   */
  place(placed, value) {
    const { at, range, spoken, turn = 0, stem = 0 } = placed
    this.#placed = placed
    this.#value = value
    this.node.style.cssText = `left:${at[0]}px;top:${at[1]}px;--turn:${turn}deg;--stem:${stem}px`
    const aria = { valuemin: range[0], valuemax: range[1], valuenow: value, valuetext: spoken }
    for (const [name, said] of Object.entries(aria)) this.node.setAttribute(`aria-${name}`, String(said))
  }

  /** @param {number} wanted */
  #moveTo(wanted) {
    if (!this.#placed) return
    const value = clamp(Number(wanted.toFixed(6)), ...this.#placed.range)
    if (value === this.#value) return
    this.moved = true
    this.#set(value, this.held)
  }

  /** @param {KeyboardEvent} event */
  #press(event) {
    const up = this.#handle.step
    const more = Math.abs(up)
    /** @type {Record<string, number>} */
    const changes = { ArrowUp: up, ArrowDown: -up, ArrowRight: more, ArrowLeft: -more }
    Object.assign(changes, { PageUp: 10 * up, PageDown: -10 * up, Home: -Infinity, End: Infinity })
    if (!(event.key in changes) || event.altKey || event.ctrlKey || event.metaKey) return
    event.preventDefault()
    this.#moveTo(this.#value + changes[event.key])
  }
}

/**
 * Fills a stage with a picture and its caption. A dragged thing is painted at once, without waiting for the server.
 * @template {object} State
 * @param {HTMLElement} stage
 * @param {Move} move
 * @param {{handles: Handle[], caption: string, paint: (state: State, size: Size) => Painting}} drawing
 * @returns {ShowDrawing}
 */
export function easel(stage, move, { handles, caption, paint }) {
  const svg = document.createElementNS("http://www.w3.org/2000/svg", "svg")
  svg.setAttribute("role", "img")
  const invitation = element("p", { class: "invitation" })
  const picture = element("div", { class: "picture" }, invitation, svg)
  const words = element("p", { class: "caption" })
  words.innerHTML = caption
  stage.append(picture, words)
  /** @type {Record<string, number> | undefined} */
  let state
  let painted = ""

  const grips = handles.map((handle) => {
    const grip = new Grip(handle, picture, (value, dragging) => {
      state = { ...state, [handle.field]: value }
      draw()
      move(handle.key, value, dragging)
    })
    picture.append(grip.node)
    return grip
  })

  function draw() {
    const { clientWidth: width, clientHeight: height } = picture
    const wanted = JSON.stringify([state, width, height])
    if (!state || !width || !height || wanted === painted) return
    painted = wanted
    const text = clamp(Math.min(width / 30, height / 21), 12, 30)
    const painting = paint(/** @type {State} */ (state), { width, height, text })
    picture.style.fontSize = `${text}px`
    svg.innerHTML = painting.svg
    svg.setAttribute("aria-label", painting.description)
    for (const [i, grip] of grips.entries()) grip.place(painting.handles[i], state[handles[i].field])
  }

  new ResizeObserver(draw).observe(picture)
  return (drawn, isAhead) => {
    const next = { .../** @type {Record<string, number>} */ (drawn.state) }
    for (const [i, { key, field }] of handles.entries()) {
      const grip = grips[i]
      grip.node.hidden = !drawn.movable.includes(key)
      // A late answer must not pull back what was moved here. What is moved elsewhere is followed all the way.
      grip.moved &&= grip.held || isAhead(key)
      if (state && grip.moved) next[field] = state[field]
    }
    const names = handles.filter(({ key }) => drawn.movable.includes(key)).map(({ name }) => name.toLowerCase())
    invitation.textContent = names.length > 0 ? `Drag ${names.join(" or ")}` : ""
    state = next
    draw()
  }
}
