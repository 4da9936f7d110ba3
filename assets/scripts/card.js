// One card of cards.py: a form, a chart, the scene, or HTML from the server.

/** @import { CardContent, CardSpec, ControlSpec, Send } from "./types.js" */
/** @import { Figure } from "./figure.js" */
import { makeControl } from "./controls.js"
import { element, reconciler } from "./dom.js"
import { DRAWINGS } from "./drawings.js"
import { Enlarger } from "./enlarge.js"
import { makeScene } from "./scene.js"

export class Card {
  #title
  #body = element("div")
  /** @type {string | undefined} */
  #longHtml
  #showScene
  #showDrawing
  #keepControls
  #enlarger
  /** @type {ReturnType<typeof makeControl>[]} */
  #controls = []
  /** @type {Partial<CardContent>} */
  #shown = {}

  /**
   * @param {CardSpec} spec
   * @param {Send} send
   * @param {Figure} [figure] A chart's.
   */
  constructor(spec, send, figure) {
    this.key = spec.key
    this.figure = figure
    this.node = element(spec.folded ? "details" : "section", { "data-card": spec.key })
    this.#title = element(spec.folded ? "summary" : "h2")
    if (spec.kind === "scene") this.#showScene = makeScene(this.node)
    else if (figure) this.node.append(this.#title, figure.node, this.#body)
    else this.node.append(this.#title, this.#body)
    if (spec.drawing) {
      this.#body.className = "stage"
      this.#showDrawing = DRAWINGS[spec.drawing](
        this.#body,
        (key, value, dragging) => send({ kind: "slider", key, high: 0 }, value, dragging),
        (key, value) => send({ kind: "button", key, high: 0 }, value),
      )
    }
    if (figure) this.#body.className = "chart-key"
    if (["chart", "scene", "drawing"].includes(spec.kind)) this.#enlarger = new Enlarger(this.node, spec.key)
    if (spec.kind === "form") this.#body.className = "controls"
    /** @param {ControlSpec} control */
    const make = (control) => makeControl(control, send)
    this.#keepControls = reconciler(this.#body, make, JSON.stringify)
  }

  /** @param {CardSpec} spec */
  arrange({ kind, look, span, controls, html }) {
    this.#longHtml = html
    this.node.className = `card ${kind} ${look}`
    this.node.dataset.span = String(span)
    this.node.style.setProperty("--span", String(span))
    if (controls) this.#controls = this.#keepControls(controls)
    this.#enlarger?.resume()
  }

  /**
   * @param {CardContent & {description?: string}} content A chart has a description.
   * @param {(key: string) => boolean} isAhead Whether a control has moved on since the server's answer.
   * @returns {boolean} Whether it is a drawing or a table, and has changed.
   */
  show(content, isAhead) {
    const html = content.html ?? this.#longHtml
    const { title, values = {}, hints = {}, state, drawn, description } = content
    if (title !== this.#shown.title) this.#title.textContent = title
    if (title !== this.#shown.title) this.#enlarger?.rename(title || (description ?? "the drawing"))
    this.figure?.node.setAttribute("aria-label", [title, description].filter(Boolean).join(". "))
    if (html !== this.#shown.html) this.#body.innerHTML = html ?? "" // escaped on the server
    for (const { key, show } of this.#controls) {
      if (show && key in values && !isAhead(key)) show(values[key], hints[key])
    }
    const redrawn = JSON.stringify(state ?? drawn) !== JSON.stringify(this.#shown.state ?? this.#shown.drawn)
    const changed = redrawn || (html !== this.#shown.html && this.node.matches(".table"))
    if (state && redrawn) this.#showScene?.(state)
    if (drawn) this.#showDrawing?.(drawn, isAhead)
    this.#shown = { ...content, html }
    return changed
  }

  dispose() {
    this.#enlarger?.dispose()
    this.figure?.dispose()
  }
}
