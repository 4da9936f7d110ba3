// What each of the four short cuts costs, as bars that are buttons. compare/short_cuts/picture.py gives the state.

/** @import { Move, Press, ShowDrawing } from "./drawings.js" */
import { activity } from "./activity.js"
import { element } from "./dom.js"

/** @typedef {{name: string, opens: string, colour: string, length: number, pinned: ?number, numbers: string[]}} Bar */
/** @typedef {{name: string, assumed: string, caveat: string, leads: string, why: string, advice: string}} Words */
/** @typedef {Words & {largest: boolean, bars: Bar[]}} Row */
/** @typedef {{low: number, high: number, ticks: [number, string][]}} Axis */
/**
 * @typedef {object} State
 * @property {Row[]} rows
 * @property {Axis} axis
 * @property {number} matters Half the width of the pale strip.
 * @property {string[]} sides
 * @property {string[]} columns
 * @property {string} key
 */

/** @param {string[]} texts */
function cells(texts) {
  return texts.map((text) => element("span", {}, text))
}

/**
 * @param {Axis} axis
 * @param {Row[]} rows
 */
function holds({ low, high }, rows) {
  return rows.every(({ bars }) => bars.every(({ length }) => low <= length && length <= high))
}

/** @param {(opens: string) => void} open */
function makeBar(open) {
  const name = element("span", { class: "band" })
  const ring = element("i", { class: "ring" })
  const numbers = element("span", { class: "numbers" })
  const lane = element("span", { class: "lane" }, element("i", { class: "length" }), ring)
  const node = element("button", { type: "button", class: "line" }, name, lane, numbers)
  /**
   * @param {Bar} bar
   * @param {Row} row
   * @param {State} state
   */
  function show(bar, row, { columns }) {
    name.textContent = bar.name
    numbers.replaceChildren(...cells(bar.numbers))
    ring.hidden = bar.pinned === null
    ring.style.setProperty("--at", String(bar.pinned ?? 0))
    node.style.setProperty("--length", String(bar.length))
    node.style.setProperty("--colour", bar.colour === "ink" ? "var(--i)" : bar.colour)
    const said = bar.numbers.map((number, place) => `${columns[place]} ${number}`).join(", ")
    node.ariaLabel = `${row.name}, ${bar.name}: ${said}. Open ${row.leads}`
    node.onclick = () => open(bar.opens)
  }
  return { node, show }
}

/**
 * @param {Row} first
 * @param {(opens: string) => void} open
 */
function makeRow(first, open) {
  const bars = first.bars.map(() => makeBar(open))
  // The keyboard has the bars themselves, and the last of them does the same.
  const lead = element("button", { type: "button", class: "lead", tabindex: -1 }, `${first.leads} →`)
  lead.onclick = () => bars.at(-1)?.node.click()
  const assumed = element("p")
  const caveat = element("p", { class: "caveat" })
  const why = element("p", { class: "why" })
  const about = element("div", { class: "about" }, element("h3", {}, first.name), lead, assumed, caveat)
  const node = element(
    "div",
    { class: "short-cut" },
    about,
    element("div", { class: "lines" }, ...bars.map((x) => x.node), why),
  )
  /**
   * @param {Row} row
   * @param {State} state
   */
  function show(row, state) {
    assumed.textContent = row.assumed
    caveat.textContent = row.caveat
    why.replaceChildren(...cells([row.why, row.advice].filter(Boolean)))
    node.classList.toggle("largest", row.largest)
    for (const [place, bar] of bars.entries()) bar.show(row.bars[place], row, state)
  }
  return { node, show }
}

/**
 * @param {HTMLElement} stage
 * @param {Move} _move
 * @param {Press} press
 * @returns {ShowDrawing}
 */
export function makeShortCuts(stage, _move, press) {
  const sides = element("span", { class: "signs" })
  const ticks = element("span", { class: "ticks" })
  const columns = element("span", { class: "numbers" })
  const scale = element("div", { class: "line" }, element("span"), element("span", {}, sides, ticks), columns)
  const key = element("p", { class: "caption" })
  /** @type {ReturnType<typeof makeRow>[]} */
  let rows = []
  let message = ""
  /** @type {Axis | undefined} */
  let axis
  let refitting = 0

  /**
   * In a drag it is the bars that should move, so the axis stays for as long as it holds them.
   * @param {State} state
   */
  function showAxis(state) {
    clearTimeout(refitting)
    // The end of a drag brings nothing new from the server, so this looks out for it.
    if (axis && activity.dragging && holds(axis, state.rows)) refitting = setTimeout(showAxis, 200, state)
    else axis = state.axis
    stage.style.setProperty("--low", String(axis.low))
    stage.style.setProperty("--range", String(axis.high - axis.low))
    ticks.replaceChildren(...axis.ticks.map(([at, text]) => element("span", { style: `--at: ${at}` }, text)))
  }

  return (drawn) => {
    const state = /** @type {State} */ (drawn.state)
    message = drawn.movable[0]
    if (!rows.length) {
      rows = state.rows.map((row) => makeRow(row, (opens) => press(message, opens)))
      const head = element("div", { class: "short-cut head", "aria-hidden": "true" }, element("div"), scale)
      stage.append(head, ...rows.map((row) => row.node), key)
    }
    showAxis(state)
    stage.style.setProperty("--matters", String(state.matters))
    stage.style.setProperty("--columns", String(state.columns.length))
    sides.replaceChildren(...cells(state.sides))
    columns.replaceChildren(...cells(state.columns))
    key.textContent = state.key
    for (const [place, row] of rows.entries()) row.show(state.rows[place], state)
    for (const button of stage.querySelectorAll("button")) button.disabled = !message // a lesson keeps to its page
  }
}
