// A surface: cards laid out from surface.py's descriptions, and the messages that go back.

/** @import { CardSpec, Content, Entry, PartName, Send, SurfaceModel } from "./types.js" */
import { Card } from "./card.js"
import { element, reconciler } from "./dom.js"
import { Figure } from "./figure.js"
import { copy, download, upload } from "./files.js"
import { connectFrame, dock, isDocked, isFramed, PHONE } from "./frame.js"
import { Outbox } from "./outbox.js"

/** @param {string} query */
function addressWith(query) {
  return `${location.origin}${location.pathname}?${query}`
}

/**
 * Lays the changes over the snapshot: see ledger.py.
 * @param {Entry[]} snapshot
 * @param {Entry[]} changes
 */
function merged(snapshot, changes) {
  const byName = new Map([...snapshot, ...changes].map((entry) => [entry.slice(0, 3).join(" "), entry]))
  return [...byName.values()]
}

/**
 * One of a surface's parts, parsed only when it changes.
 * @template Item
 */
class Part {
  /** @type {Item[]} */
  items = []
  edition = 0
  #text = ""
  #name

  /** @param {PartName} name */
  constructor(name) {
    this.#name = name
  }

  /**
   * Reads the part, and says whether it is the edition that goes with this content.
   * @param {SurfaceModel} model
   * @param {Content} content
   */
  hasArrived(model, content) {
    if (model[this.#name] !== this.#text) {
      this.#text = model[this.#name]
      const [edition, items] = JSON.parse(this.#text)
      this.edition = edition
      this.items = items
    }
    return this.edition === content.editions[this.#name]
  }
}

class Surface {
  grid = element("div", { class: "cards" })
  #model
  #outbox
  #keepInGrid
  #keepInDock
  /** @type {Content} */
  #content
  /** @type {Card[]} */
  #cards = []
  /** @type {Part<CardSpec>} */
  #layout = new Part("layout")
  /** @type {Part<string>} */
  #blanks = new Part("blanks")
  /** @type {Part<Entry>} */
  #snapshot = new Part("snapshot")
  /** @type {Part<Entry>} */
  #changes = new Part("changes")
  /** The editions of the layout and the blanks that are on show, and the screen that they are laid out for. */
  #arranged = ""
  #addressTimer = 0

  /** @param {SurfaceModel} model */
  constructor(model) {
    this.#model = model
    this.#content = JSON.parse(model.content)
    this.#outbox = new Outbox(model, this.#content.handled)
    /** @param {CardSpec} spec */
    const identify = (spec) =>
      [spec.kind, spec.key, spec.folded, this.#blankOf(spec), spec.controls && PHONE.matches].join(" ")
    this.#keepInGrid = reconciler(this.grid, (spec) => this.#makeCard(spec), identify)
    this.#keepInDock = reconciler(dock, (spec) => this.#makeCard(spec), identify)
  }

  refresh() {
    /** @type {Content} */
    const content = JSON.parse(this.#model.content)
    const parts = [this.#layout, this.#blanks, this.#snapshot, this.#changes]
    if (!parts.every((part) => part.hasArrived(this.#model, content))) return
    this.#content = content
    const arrangement = `${this.#layout.edition} ${this.#blanks.edition} ${PHONE.matches}`
    if (arrangement !== this.#arranged) this.#arrange(this.#layout.items)
    this.#arranged = arrangement

    this.#outbox.answered(this.#content.handled)
    this.#showBusy()
    const entries = merged(this.#snapshot.items, this.#changes.items)
    for (const card of this.#cards) {
      card.show(this.#content.cards[card.key], (key) => this.#outbox.holds(key))
      card.figure?.show(entries.filter(([chart]) => chart === card.key))
    }
    this.#updatePage()
  }

  dispose() {
    this.#arrange([])
  }

  /** @type {Send} */
  #send = (control, value, dragging) => {
    if (control.key === "link") copy(addressWith(this.#content.link ?? ""))
    if (value instanceof File) upload(value, control, this.#outbox)
    else if (control.kind === "slider") this.#outbox.replace(control.key, value, dragging)
    else this.#outbox.post(control.key, value)
    this.#showBusy()
  }

  #showBusy() {
    this.grid.setAttribute("aria-busy", String(this.#outbox.busy))
  }

  /** @param {CardSpec} spec */
  #blankOf(spec) {
    return spec.blank === undefined ? "" : this.#blanks.items[spec.blank]
  }

  /** @param {CardSpec} spec */
  #makeCard(spec) {
    if (spec.kind !== "chart") return new Card(spec, this.#send)
    const figure = new Figure(spec.key, this.#blankOf(spec), (x, y) => this.#outbox.replace("tap", [spec.key, x, y]))
    return new Card(spec, this.#send, figure)
  }

  /** @param {CardSpec[]} specs */
  #arrange(specs) {
    const root = this.grid.getRootNode()
    const shadow = root instanceof ShadowRoot ? root : null
    const focused = shadow?.activeElement?.id
    const docked = this.#model.region === "sheet" ? specs.filter(isDocked) : []
    const others = specs.filter((spec) => !docked.includes(spec))
    // A titled form is a long one, and would push the canopy's sliders far down the panel.
    const folded = docked.map((spec) => ({ ...spec, folded: Boolean(this.#content.cards[spec.key].title) }))
    this.#cards = [...this.#keepInGrid(others), ...this.#keepInDock(folded)]
    for (const [index, spec] of [...others, ...docked].entries()) this.#cards[index].arrange(spec)
    // A control whose description has changed is a new element, and takes over the focus.
    if (focused && !shadow.activeElement) shadow.getElementById(focused)?.focus()
  }

  /** The header's content also sets the page's theme and its address. */
  #updatePage() {
    const { link, theme, mode } = this.#content
    if (!link) return
    Object.assign(document.documentElement.dataset, { theme, mode })
    document.title = `${this.#content.cards.tabs.title} · Sunfleck`
    // Replacing, and only after a pause, keeps the browser's history clean and within its rate limit.
    clearTimeout(this.#addressTimer)
    this.#addressTimer = setTimeout(() => history.replaceState(null, "", addressWith(link)), 200)
  }
}

/**
 * Panel calls this for each view of a surface.
 * @param {{model: SurfaceModel, el: HTMLElement}} view
 */
export function render({ model, el }) {
  const surface = new Surface(model)
  el.classList.add(model.region)
  el.append(surface.grid)
  if (model.region === "sidebar" && isFramed()) el.append(dock)
  if (model.region === "masthead") connectFrame()
  const refresh = () => surface.refresh()
  refresh()
  PHONE.addEventListener("change", refresh)
  model.on(["layout", "blanks", "snapshot", "changes", "content"], refresh)
  model.on("msg:custom", download)
  model.on("remove", () => {
    PHONE.removeEventListener("change", refresh)
    surface.dispose()
  })
}
