// Native inputs, made from the descriptions in controls.py.

/** @import { ControlSpec, Send, Value } from "./types.js" */
import { element } from "./dom.js"
import { NARROW } from "./frame.js"
import { addHelp } from "./help.js"
import { menu } from "./menu.js"
import { toggles } from "./toggles.js"
import { ignoreScrolling } from "./touch.js"

/** @typedef {(value: Value | File, dragging?: boolean) => void} Report */
/** @typedef {(value: Value, hint?: string) => void} Show */
/** @typedef {(spec: ControlSpec, report: Report) => {parts: HTMLElement[], show?: Show}} Maker */

/** @param {ControlSpec} spec */
function nameOf(spec) {
  return `${spec.label} ${spec.symbol}`.trim()
}

/** @param {ControlSpec} spec */
function described(spec) {
  return { "aria-label": nameOf(spec), "aria-description": spec.help }
}

/** @param {ControlSpec} spec */
function identified(spec) {
  return { id: spec.key, ...described(spec) }
}

/** @param {ControlSpec} spec */
function labelFor(spec) {
  return element("label", { for: spec.key }, spec.label, " ", element("i", {}, spec.symbol))
}

/** @param {ControlSpec} spec */
function anyNumber(spec) {
  return { type: "number", min: spec.low, max: spec.high, step: "any" }
}

/**
 * A box that the server's values do not overwrite while the visitor types in it.
 * @param {Record<string, string | number>} attributes
 * @param {Report} report
 */
function typedBox(attributes, report) {
  const box = element("input", attributes)
  let typing = false
  box.oninput = () => {
    typing = true
  }
  box.onblur = () => {
    typing = false
  }
  box.onchange = () => {
    typing = false
    report(box.value)
  }
  /** @type {Show} */
  function fill(value) {
    if (typing) return
    box.value = String(typeof value === "number" ? Number(value.toFixed(4)) : value)
  }
  return { box, fill }
}

/** @type {Maker} */
function slider(spec, report) {
  const range = element("input", { ...identified(spec), type: "range", min: spec.low, max: spec.high, step: spec.step })
  const { box, fill } = typedBox(
    { ...anyNumber(spec), id: `${spec.key}:typed`, "aria-label": `${nameOf(spec)}, typed` },
    report,
  )
  const note = element("span", { class: "hint" })
  let dragging = false
  ignoreScrolling(range)
  range.oninput = () => {
    box.value = range.value
    dragging = true
    report(range.value, true)
  }
  // A drag that ends where it began brings no change event.
  for (const end of ["change", "pointerup", "touchend"]) {
    range.addEventListener(end, () => {
      if (dragging) report(range.value)
      dragging = false
    })
  }
  return {
    parts: [labelFor(spec), note, range, box],
    show(value, hint = "") {
      range.value = String(value)
      fill(value)
      note.textContent = hint
    },
  }
}

/** @type {Maker} */
function number(spec, report) {
  const { box, fill } = typedBox({ ...identified(spec), ...anyNumber(spec) }, report)
  return { parts: [labelFor(spec), box], show: fill }
}

/** @type {Maker} */
function text(spec, report) {
  const { box, fill } = typedBox({ ...identified(spec), type: "text", size: 10 }, report)
  return { parts: [labelFor(spec), box], show: fill }
}

/**
 * A select of ready-made values overwrites the visitor's own, for good. So an arrow opens it, and does not choose.
 * @param {HTMLSelectElement} box
 */
function openOnArrows(box) {
  box.onkeydown = (event) => {
    if (event.altKey || !/^(Arrow|Page|Home$|End$)/.test(event.key)) return
    try {
      box.showPicker()
      event.preventDefault()
    } catch {
      // Safari has no showPicker, but its arrows open a select anyway.
    }
  }
}

/** @type {Maker} */
function select(spec, report) {
  const box = element("select", identified(spec))
  /** @type {Map<string, HTMLElement>} */
  const groups = new Map()
  for (const [value, label, group] of spec.choices) {
    if (group && !groups.has(group)) groups.set(group, box.appendChild(element("optgroup", { label: group })))
    const parent = groups.get(group) ?? box
    parent.append(element("option", { value }, label))
  }
  // A small screen has no room for a long list, and a touch screen has a picker of its own.
  const listed = spec.look === "list" && !NARROW.matches && !matchMedia("(pointer: coarse)").matches
  if (listed) box.size = spec.choices.length + groups.size
  box.onchange = () => report(box.value)
  if (spec.choices.some(([value]) => value === "custom")) openOnArrows(box)
  const note = element("span", { class: "hint" })
  return {
    parts: [labelFor(spec), box, note],
    show(value, hint = "") {
      note.textContent = hint
      // Setting even the same value would move the highlight of an open menu.
      if (box.value !== value) box.value = String(value)
    },
  }
}

/** @type {Maker} */
function segments(spec, report) {
  const buttons = spec.choices.map(([value, label]) => element("button", { value, id: `${spec.key}=${value}` }, label))
  /** @type {Show} */
  function show(value) {
    for (const button of buttons) button.setAttribute("aria-pressed", String(button.value === value))
  }
  for (const button of buttons) {
    button.onclick = () => {
      show(button.value)
      report(button.value)
    }
  }
  const group = element("div", { ...described(spec), class: "group", role: "group" }, ...buttons)
  return { parts: [element("span", { class: "name" }, spec.label), group], show }
}

/** @type {Maker} */
function check(spec, report) {
  const box = element("input", { ...identified(spec), type: "checkbox" })
  box.onchange = () => report(box.checked)
  return {
    parts: [element("label", {}, box, spec.label)],
    show(value) {
      box.checked = Boolean(value)
    },
  }
}

/** @type {Maker} */
function button(spec, report) {
  const node = element("button", identified(spec), spec.label)
  node.onclick = () => report(true)
  return { parts: [node] }
}

/** @type {Maker} */
function file(spec, report) {
  const picker = element("input", { type: "file", hidden: "", "data-for": spec.key })
  const opener = element("button", identified(spec), spec.label)
  opener.onclick = () => picker.click()
  picker.onchange = () => {
    const chosen = picker.files?.item(0)
    if (chosen) report(chosen)
    picker.value = "" // so that the same file can be chosen again
  }
  return { parts: [opener, picker] }
}

const MAKERS = { slider, number, text, select, segments, toggles, menu, check, button, file }

/**
 * @param {ControlSpec} spec
 * @param {Send} send
 */
export function makeControl(spec, send) {
  const { parts, show } = MAKERS[spec.kind](spec, (value, dragging) => send(spec, value, dragging))
  const node = element("div", { class: `control ${spec.kind} ${spec.look}` }, ...parts)
  if (spec.help) addHelp(node, spec.help)
  return { key: spec.key, node, show }
}
