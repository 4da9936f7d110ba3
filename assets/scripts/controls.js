// Native inputs, made from the descriptions in controls.py. Each maker returns {node, show(value, hint)}.

function element(tag, attributes = {}, ...children) {
  const node = document.createElement(tag)
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value)
  node.append(...children)
  return node
}

const nameOf = (spec) => `${spec.label} ${spec.symbol}`.trim()
const described = (spec, more = {}) => ({ id: spec.key, "aria-label": nameOf(spec), "aria-description": spec.help, ...more })
const labelFor = (spec) => element("label", { for: spec.key }, spec.label, " ", element("i", {}, spec.symbol))

function typedBox(spec, send, attributes) {
  const box = element("input", attributes)
  let typing = false
  box.oninput = () => (typing = true)
  box.onblur = () => (typing = false)
  box.onchange = () => {
    typing = false
    send(box.value)
  }
  return { box, fill: (value) => typing || (box.value = typeof value === "number" ? Number(value.toFixed(4)) : value) }
}

const limits = (spec) => ({ min: spec.low, max: spec.high, step: spec.step })

const MAKERS = {
  slider(spec, send) {
    const range = element("input", described(spec, { type: "range", ...limits(spec) }))
    const { box, fill } = typedBox(spec, send, { type: "number", ...limits(spec), step: "any", "aria-label": `${nameOf(spec)}, typed` })
    const hint = element("span", { class: "hint" })
    range.oninput = () => {
      box.value = range.value
      send(range.value)
    }
    return {
      parts: [labelFor(spec), hint, range, box],
      show(value, note) {
        range.value = value
        fill(value)
        hint.textContent = note ?? ""
      },
    }
  },
  number(spec, send) {
    const { box, fill } = typedBox(spec, send, described(spec, { type: "number", ...limits(spec), step: "any" }))
    return { parts: [labelFor(spec), box], show: fill }
  },
  text(spec, send) {
    const { box, fill } = typedBox(spec, send, described(spec, { type: "text", size: 10 }))
    return { parts: [labelFor(spec), box], show: fill }
  },
  select(spec, send) {
    const menu = element("select", described(spec))
    const groups = new Map([["", menu]])
    for (const [value, label, group] of spec.choices) {
      if (!groups.has(group)) groups.set(group, menu.appendChild(element("optgroup", { label: group })))
      groups.get(group).append(element("option", { value }, label))
    }
    if (spec.look === "list") menu.size = spec.choices.length + groups.size - 1
    menu.onchange = () => send(menu.value)
    return { parts: [labelFor(spec), menu], show: (value) => menu.value === value || (menu.value = value) }
  },
  segments(spec, send) {
    const buttons = spec.choices.map(([value, label]) => element("button", { value }, label))
    const show = (value) => buttons.forEach((button) => button.setAttribute("aria-pressed", button.value === value))
    for (const button of buttons) button.onclick = () => (show(button.value), send(button.value))
    const group = element("div", described(spec, { class: "group", role: "group" }), ...buttons)
    return { parts: [element("span", { class: "name" }, spec.label), group], show }
  },
  check(spec, send) {
    const box = element("input", described(spec, { type: "checkbox" }))
    box.onchange = () => send(box.checked)
    return { parts: [element("label", {}, box, spec.label)], show: (value) => (box.checked = value) }
  },
  button(spec, send) {
    const button = element("button", described(spec), spec.label)
    button.onclick = () => send(true)
    return { parts: [button], show() {} }
  },
  file(spec, send) {
    const picker = element("input", { type: "file", hidden: "", "data-for": spec.key })
    const button = element("button", described(spec), spec.label)
    button.onclick = () => picker.click()
    picker.onchange = () => {
      if (picker.files.length) send(picker.files[0])
      picker.value = ""
    }
    return { parts: [button, picker], show() {} }
  },
}

function makeControl(spec, send) {
  const { parts, show } = MAKERS[spec.kind](spec, (value) => send(spec, value))
  return { node: element("div", { class: `control ${spec.kind} ${spec.look}`, title: spec.help }, ...parts), show }
}

// Keeps a list of items in step with their descriptions. Unchanged ones stay put, so a drag or focus survives.
function reconciler(parent, make, identify = JSON.stringify) {
  let items = new Map()
  return (specs) => {
    const next = new Map(specs.map((spec) => [identify(spec), items.get(identify(spec)) ?? make(spec)]))
    for (const [id, item] of items) if (!next.has(id)) item.node.remove()
    const listed = [...next.values()]
    listed.forEach((item, index) => parent.children[index] === item.node || parent.insertBefore(item.node, parent.children[index] ?? null))
    items = next
    return listed
  }
}
