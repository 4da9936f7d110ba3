// A chart: a copy of a blank plot from charts/blank.py, with the values from charts/live.py written to it.

/** @import { BokehModel, BokehViews, Columns, Encoded, Entry, Pointer } from "./types.js" */
import { decode } from "./decode.js"
import { element } from "./dom.js"
import { domeOf } from "./dome.js"
import { dotLabeller } from "./dot-labels.js"
import { describe } from "./hover.js"
import { bokehArray, forgetDocument } from "./internals.js"
import { mapLabeller } from "./map-labels.js"
import { paintable } from "./smooth.js"

/** The columns that hold lengths in pixels, which grow with the text. */
const LENGTHS = ["width", "size", "dash"]
/** The size of text that those lengths suit. */
const USUAL_EM = 16

let copies = 0

/**
 * Bokeh expects each model on a page to have an id of its own.
 * @param {string} blank
 * @returns {unknown}
 */
function copyOf(blank) {
  copies += 1
  return JSON.parse(blank, (key, value) => (key === "id" || key === "root_id" ? `${value}-${copies}` : value))
}

/**
 * The page's text grows with the screen. Bokeh draws sizes in rem but mismeasures them, so they become pixels here.
 * @param {Iterable<BokehModel>} models
 * @returns {(em: number) => void} Sets the sizes, given that of the text round the chart.
 */
function textScaler(models) {
  /** @type {((rem: number) => void)[]} */
  const setters = []
  for (const model of models) {
    for (const [name, size] of Object.entries(model.attributes)) {
      if (!name.endsWith("text_font_size")) continue
      // An axis has a plain size, and a glyph has {value: size}.
      const inGlyph = size instanceof Object && "value" in size
      const text = String(inGlyph ? size.value : size)
      if (!text.endsWith("rem")) continue
      setters.push((rem) => {
        const pixels = `${Math.round(Number.parseFloat(text) * rem)}px`
        model.setv({ [name]: inGlyph ? { value: pixels } : pixels })
      })
    }
  }
  return (em) => {
    for (const set of setters) set(em)
  }
}

/**
 * @param {unknown} lengths A number, or lists of them.
 * @param {number} zoom
 * @param {boolean} whole Bokeh's dashes are whole numbers of pixels.
 * @returns {unknown}
 */
function zoomed(lengths, zoom, whole) {
  if (typeof lengths === "number") return whole ? Math.round(lengths * zoom) : lengths * zoom
  return Array.from(/** @type {ArrayLike<unknown>} */ (lengths), (length) => zoomed(length, zoom, whole))
}

/**
 * @param {BokehModel} model
 * @param {Record<string, unknown>} values Its properties or, if it is a data source, its columns.
 * @param {number} zoom
 */
function write(model, values, zoom) {
  if (!model.data) {
    model.setv(values)
    return
  }
  const data = /** @type {Columns & Record<string, number[]>} */ ({ ...model.data, ...values })
  for (const name of LENGTHS) {
    if (name in values) Object.assign(data, { [name]: zoomed(values[name], zoom, name === "dash") })
  }
  if (data.image) {
    const range = { low: data.low[0], high: data.high[0], room: data.room[0] }
    const fine = paintable(data.image[0], range, zoom, domeOf(data))
    data.smooth = [bokehArray(fine, model)]
  }
  model.setv({ data })
}

export class Figure {
  node = element("div", { class: "slot", role: "img" })
  /** @type {BokehViews | null} */
  #views = null
  /** @type {Map<string, BokehModel>} */
  #models = new Map()
  /** @type {Entry[]} */
  #wanted = []
  /** @type {Map<string, Encoded>} */
  #written = new Map()
  #closing = new AbortController()
  /** The size of the text round the chart, in pixels. It follows the screen's, and is greater in an enlarged card. */
  #em = USUAL_EM
  /** @type {((em: number) => void) | undefined} */
  #placeLabels

  /**
   * @param {string} name
   * @param {string} blank
   * @param {(x: number, y: number) => void} tapped
   */
  constructor(name, blank, tapped) {
    // Bokeh can only draw in an element that is on the page and has a size.
    const observer = new ResizeObserver(() => {
      if (!this.node.clientWidth) return
      observer.disconnect()
      this.#draw(name, blank, tapped).catch((error) => {
        if (!this.#closing.signal.aborted) throw error
      })
    })
    observer.observe(this.node)
  }

  /**
   * @param {Entry[]} entries All the chart's values. Those that it already has are skipped.
   * @returns {boolean} Whether any was new.
   */
  show(entries) {
    this.#wanted = entries
    if (!this.#views) return false
    /** @type {Map<string, Record<string, unknown>>} */
    const changes = new Map()
    for (const [, model, name, value] of entries) {
      if (this.#written.get(`${model}.${name}`) === value) continue
      this.#written.set(`${model}.${name}`, value)
      changes.set(model, { ...changes.get(model), [name]: decode(value) })
    }
    for (const [name, values] of changes) {
      const model = this.#models.get(name)
      if (!model) throw new Error(`The plot has no model named ${name}`)
      write(model, values, this.#zoom)
    }
    if (changes.size) this.#placeLabels?.(this.#em)
    return changes.size > 0
  }

  get #zoom() {
    return Math.max(1, this.#em / USUAL_EM)
  }

  dispose() {
    this.#closing.abort()
    if (!this.#views) return
    forgetDocument(this.#views.roots[0].model)
    this.#views.clear()
    this.#views = null
  }

  /**
   * @param {string} name
   * @param {string} blank
   * @param {(x: number, y: number) => void} tapped
   */
  async #draw(name, blank, tapped) {
    this.#views = await Bokeh.embed.embed_item(copyOf(blank), this.node)
    if (this.#closing.signal.aborted) {
      this.dispose()
      return
    }
    const plot = this.#views.roots[0].model
    for (const model of plot.references()) {
      if (model.name) this.#models.set(model.name, model)
    }
    plot.name = name
    this.#connectCallbacks(tapped)
    if (this.#models.has("contours")) this.#placeLabels = mapLabeller(plot, this.#models)
    if (this.#models.has("names")) this.#placeLabels = dotLabeller(plot, this.#models)
    const scaleText = textScaler(plot.references())
    const rescale = () => {
      this.#em = this.#textSize()
      scaleText(this.#em)
      this.#models.get("contour-lines")?.setv({ line_width: this.#zoom })
      this.#written.clear()
      this.show(this.#wanted)
    }
    rescale()
    const observer = new ResizeObserver(() => this.node.clientWidth && this.#textSize() !== this.#em && rescale())
    observer.observe(this.node)
    this.#closing.signal.addEventListener("abort", () => observer.disconnect())
  }

  #textSize() {
    return Number.parseFloat(getComputedStyle(this.node).fontSize) || USUAL_EM
  }

  /**
   * Bokeh's callbacks cannot import modules, so they get our functions among their arguments.
   * @param {(x: number, y: number) => void} tapped
   */
  #connectCallbacks(tapped) {
    this.#models.get("tap")?.setv({ args: { tapped } })
    this.#models.get("frame")?.setv({ args: { resized: () => this.#placeLabels?.(this.#em) } })
    for (const [layer, source] of this.#models) {
      /** @type {(what: string, pointer: Pointer) => string} */
      const describeLayer = (what, pointer) => describe(/** @type {Columns} */ (source.data), what, pointer)
      this.#models.get(`${layer}-words`)?.setv({ args: { describe: describeLayer } })
    }
  }
}
