// A button that opens a list of buttons. Unlike a select, it does nothing until one of them is pressed.

/** @import { ControlSpec, Value } from "./types.js" */
import { element } from "./dom.js"
import { placeBeside, watchAnchor } from "./popups.js"

/**
 * The list's items, and the list with each group of them under its heading.
 * @param {ControlSpec} spec
 */
function makeList(spec) {
  // A popover closes by itself on a click outside, and no scrolling panel clips it.
  const list = element("div", { class: "items", role: "menu", popover: "auto", "aria-label": spec.label })
  /** @type {Map<string, HTMLElement>} */
  const groups = new Map()
  const items = spec.choices.map(([value, label, group, note]) => {
    if (group && !groups.has(group)) {
      const heading = element("div", { class: "heading", "aria-hidden": "true" }, group)
      groups.set(group, list.appendChild(element("div", { role: "group", "aria-label": group }, heading)))
    }
    const item = element("button", { role: "menuitem", value, "aria-label": label, "aria-description": note }, label)
    if (note) item.append(" ", element("small", {}, note))
    return (groups.get(group) ?? list).appendChild(item)
  })
  return { list, items }
}

/**
 * @param {ControlSpec} spec
 * @param {(value: Value) => void} report
 */
export function menu(spec, report) {
  const { list, items } = makeList(spec)
  const chosen = element("span", { class: "chosen" })
  const about = { "aria-haspopup": "menu", "aria-expanded": "false", "aria-description": spec.help }
  const label = element("span", { class: "label" }, spec.label)
  const opener = element("button", { ...about, id: `${spec.key}:${encodeURIComponent(spec.label)}` }, label, chosen)
  let whileOpen = new AbortController()

  /** @param {number} index */
  function focusItem(index) {
    items.at(index % items.length)?.focus()
  }
  /** @param {number} [index] The item to start at, if not the chosen one. */
  function open(index) {
    list.showPopover()
    placeBeside(list, opener)
    whileOpen = new AbortController()
    watchAnchor(opener, whileOpen.signal, () => list.hidePopover())
    const current = items.findIndex((item) => item.hasAttribute("aria-current"))
    focusItem(index ?? Math.max(current, 0))
  }
  function close() {
    list.hidePopover()
    opener.focus()
  }

  opener.popoverTargetElement = list // so that a click on it does not count as one outside
  opener.onclick = (event) => {
    event.preventDefault()
    if (list.matches(":popover-open")) close()
    else open()
  }
  opener.onkeydown = (event) => {
    if (event.key !== "ArrowDown" && event.key !== "ArrowUp") return
    event.preventDefault()
    open(event.key === "ArrowUp" ? -1 : undefined)
  }
  list.addEventListener("beforetoggle", (event) => {
    opener.setAttribute("aria-expanded", String("newState" in event && event.newState === "open"))
    whileOpen.abort()
  })
  for (const [index, item] of items.entries()) {
    item.onclick = () => {
      close()
      report(item.value)
    }
    item.onkeydown = (event) => {
      if (event.key === "Escape" || event.key === "Tab") close() // Tab then moves on from the opener
      const next = { ArrowDown: index + 1, ArrowUp: index - 1, Home: 0, End: -1 }[event.key]
      if (next === undefined) return
      event.preventDefault()
      focusItem(next)
    }
  }

  return {
    parts: [opener, list],
    /** @param {Value} value */
    show(value) {
      const current = items.filter((item) => item.value === value).at(-1) // a short cut may come before it
      for (const item of items) item.ariaCurrent = item === current ? "true" : null
      chosen.textContent = current?.ariaLabel ?? ""
      opener.ariaLabel = current ? `${spec.label}: ${current.ariaLabel}` : spec.label
      opener.classList.toggle("holding", Boolean(current))
    },
  }
}
