// A surface: cards laid out from surface.py's descriptions, and the messages that go back.

/** @import { CardSpec, Content, Entry, PartName, Send, SurfaceModel } from "./types.js" */
import { activity } from "./activity.js"
import { Address, addressWith } from "./address.js"
import { Announcer } from "./announcer.js"
import { Card } from "./card.js"
import { element, reconciler } from "./dom.js"
import { Figure } from "./figure.js"
import { copy, download, upload } from "./files.js"
import { keepingFocus } from "./focus.js"
import { bringIntoView, connectFrame, dock, isDocked, isDocking, isFramed, startAtTop } from "./frame.js"
import { Outbox } from "./outbox.js"

/** The cards whose words follow the controls, and are read out. */
const SPOKEN = "[data-card='answer'], [data-card='challenge']"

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
  announcer = new Announcer()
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
  /** @type {Address | undefined} */
  #address
  /** @type {string | undefined} */
  #place
  #predicting = false

  /** @param {SurfaceModel} model */
  constructor(model) {
    this.#model = model
    this.#content = JSON.parse(model.content)
    this.#outbox = new Outbox(model, this.#content.handled)
    /** @param {CardSpec} spec */
    const identify = (spec) =>
      [spec.kind, spec.key, spec.folded, this.#blankOf(spec), spec.controls && isDocking()].join(" ")
    this.#keepInGrid = reconciler(this.grid, (spec) => this.#makeCard(spec), identify)
    this.#keepInDock = reconciler(dock, (spec) => this.#makeCard(spec), identify)
  }

  refresh() {
    /** @type {Content} */
    const content = JSON.parse(this.#model.content)
    const parts = [this.#layout, this.#blanks, this.#snapshot, this.#changes]
    if (!parts.every((part) => part.hasArrived(this.#model, content))) return
    this.#content = content
    keepingFocus(this.grid, () => this.#showContent())
    this.announcer.follow(this.grid.querySelector(SPOKEN)?.textContent ?? "")
    this.#revealControls()
    this.#updatePage()
  }

  /** A prediction brings up the step's controls, which on a phone would be out of sight under its choices. */
  #revealControls() {
    if (!this.#predicting || this.#outbox.busy) return
    this.#predicting = false
    const controls = this.grid.querySelectorAll("[data-card='canopy'], [data-card='own-controls']")
    controls.item(controls.length - 1)?.scrollIntoView({ block: "nearest" })
  }

  #showContent() {
    const arrangement = `${this.#layout.edition} ${this.#blanks.edition} ${isDocking()}`
    if (arrangement !== this.#arranged) this.#arrange(this.#layout.items)
    this.#arranged = arrangement

    this.#outbox.answered(this.#content.handled)
    this.#showBusy()
    const entries = merged(this.#snapshot.items, this.#changes.items)
    const moved = []
    for (const card of this.#cards) {
      const changed = card.show(this.#content.cards[card.key], (key) => this.#outbox.holds(key))
      const replotted = card.figure?.show(entries.filter(([chart]) => chart === card.key))
      if (changed || replotted) moved.push(card.node)
    }
    if (activity.sliding) bringIntoView(moved)
  }

  dispose() {
    this.#arrange([])
  }

  /** @type {Send} */
  #send = (control, value, dragging) => {
    Object.assign(activity, { begun: true, sliding: control.kind === "slider", dragging: Boolean(dragging) })
    this.#predicting = control.key === "predict"
    if (control.key === "link") copy(addressWith(this.#content.share ?? ""))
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
    const figure = new Figure(spec.key, this.#blankOf(spec), (x, y) => {
      Object.assign(activity, { begun: true, sliding: false, dragging: false })
      this.#outbox.replace("tap", [spec.key, x, y])
    })
    return new Card(spec, this.#send, figure)
  }

  /** @param {CardSpec[]} specs */
  #arrange(specs) {
    const docked = this.#model.region === "sheet" ? specs.filter(isDocked) : []
    dock.classList.toggle("in-use", isDocking())
    const others = specs.filter((spec) => !docked.includes(spec))
    // A titled form is a long one, and would push the canopy's sliders far down.
    const folded = docked.map((spec) => ({ ...spec, folded: Boolean(this.#content.cards[spec.key].title) }))
    this.#cards = [...this.#keepInGrid(others), ...this.#keepInDock(folded)]
    for (const [index, spec] of [...others, ...docked].entries()) this.#cards[index].arrange(spec)
    // A wide table scrolls sideways, which the keyboard can do only if it can get there.
    for (const scroller of this.grid.querySelectorAll(".table > div")) scroller.setAttribute("tabindex", "0")
  }

  /** The header's content also sets the page's theme, its address and its title. */
  #updatePage() {
    const { link, place = "", theme, mode, cards } = this.#content
    if (!link) return
    Object.assign(document.documentElement.dataset, { theme, mode })
    // After Back, what the server says is still of the page that was left, until it has had the message.
    if (this.#outbox.holds("revisit")) return
    this.#address ??= new Address((earlier) => this.#send({ kind: "button", key: "revisit", high: 0 }, earlier))
    this.#address.follow(place, link, activity.sliding)
    document.title = `${cards.tabs.title} · Sunfleck` // only now, or it would name the entry that was left
    if (this.#place !== undefined && place !== this.#place) startAtTop()
    this.#place = place
  }
}

/**
 * Panel calls this for each view of a surface.
 * @param {{model: SurfaceModel, el: HTMLElement}} view
 */
export function render({ model, el }) {
  const surface = new Surface(model)
  el.classList.add(model.region)
  el.append(surface.grid, surface.announcer.node)
  if (model.region === "sidebar" && isFramed()) el.append(dock)
  if (model.region === "masthead") connectFrame()
  const refresh = () => surface.refresh()
  refresh()
  dock.addEventListener("needed", refresh)
  model.on(["layout", "blanks", "snapshot", "changes", "content"], refresh)
  model.on("msg:custom", download)
  model.on("remove", () => {
    dock.removeEventListener("needed", refresh)
    surface.dispose()
  })
}
