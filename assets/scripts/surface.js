// A surface: cards laid out from surface.py's descriptions, and the messages that go back.

const PIECE = 750_000 // bytes of an upload in one message; a multiple of 3, so that pieces decode apart

// One message is in flight at a time. Meanwhile a newer value replaces a waiting one, so a fast drag
// builds no backlog on a slow server, and its last value always arrives.
function outbox(model) {
  const waiting = []
  let [sent, flying] = [JSON.parse(model.content).handled, null]
  function flush() {
    if (flying || !waiting.length) return
    flying = waiting.shift()
    model.send_msg({ key: flying.key, value: flying.value, number: ++sent })
  }
  return {
    post(key, value, replaces) {
      if (replaces && waiting.at(-1)?.key === key) waiting.pop()
      waiting.push({ key, value })
      flush()
    },
    answered(handled) {
      if (handled >= sent) flying = null
      flush()
    },
    holds: (key) => flying?.key === key || waiting.some((message) => message.key === key),
    busy: () => flying !== null,
  }
}

async function upload(file, spec, post) {
  const about = { name: file.name, size: file.size }
  if (file.size > spec.high || !file.size) return post(spec.key, { ...about, start: 0, data: "" })
  for (let start = 0; start < file.size; start += PIECE) {
    const reader = new FileReader()
    await new Promise((done) => ((reader.onloadend = done), reader.readAsDataURL(file.slice(start, start + PIECE))))
    post(spec.key, { ...about, start, data: reader.result.split(",").at(-1) })
  }
}

function download({ name, data }) {
  const href = URL.createObjectURL(new Blob([Uint8Array.from(atob(data), (letter) => letter.charCodeAt(0))]))
  element("a", { href, download: name }).click()
  setTimeout(() => URL.revokeObjectURL(href), 60_000)
}

async function copy(text) {
  try {
    await navigator.clipboard.writeText(text)
  } catch {
    // A classroom is served over plain HTTP, where the clipboard API does not exist.
    const box = document.body.appendChild(element("textarea", {}, text))
    box.select()
    document.execCommand("copy")
    box.remove()
  }
}

// The page's text grows with the screen. Bokeh draws sizes in rem but mismeasures them, so they become pixels here.
const inRem = new WeakMap()
function scaleText(figure) {
  const rem = parseFloat(getComputedStyle(document.documentElement).fontSize)
  for (const part of figure.references()) {
    const names = Object.keys(part.properties).filter((name) => name.endsWith("text_font_size"))
    if (!inRem.has(part)) inRem.set(part, names.map((name) => [name, part[name].value ?? part[name]]))
    for (const [name, size] of inRem.get(part)) {
      const pixels = `${Math.round(parseFloat(size) * rem)}px`
      if (size.endsWith("rem")) part.setv({ [name]: part[name].value ? { value: pixels } : pixels }, { sync: false })
    }
  }
}

async function drawFigure(figure, slot) {
  await new Promise(requestAnimationFrame) // by then its card has arrived, and has a size
  scaleText(figure)
  const view = await Bokeh.require("core/build_views").build_view(figure, { parent: null })
  view.build(slot)
  Bokeh.index.add(view)
  return view
}

function makeCard(spec, send, slotFor) {
  const node = element(spec.folded ? "details" : "section", { "data-card": spec.key })
  const [title, body] = [element(spec.folded ? "summary" : "h2"), element("div")]
  if (spec.kind !== "scene") node.append(title, ...(spec.kind === "chart" ? [slotFor(spec.key)] : []), body)
  if (spec.kind === "form") body.className = "controls"
  const scene = spec.kind === "scene" ? makeScene(node) : null
  const keepControls = reconciler(body, (control) => ({ key: control.key, ...makeControl(control, send) }))
  let [controls, shown] = [[], {}]
  return {
    node,
    key: spec.key,
    arrange({ kind, look, span, controls: described }) {
      node.className = `card ${kind} ${look}`
      node.dataset.span = span
      node.style.setProperty("--span", span)
      if (kind === "form") controls = keepControls(described)
    },
    show(content, held) {
      if (content.title !== shown.title) title.textContent = content.title
      if (content.html !== shown.html) body.innerHTML = content.html // escaped on the server
      for (const { key, show } of controls) if (key in content.values && !held(key)) show(content.values[key], content.hints[key])
      if (scene && JSON.stringify(content.state) !== JSON.stringify(shown.state)) scene(content.state)
      shown = content
    },
  }
}

export function render({ model, el }) {
  const grid = element("div", { class: "cards" })
  const messages = outbox(model)
  const slots = new Map()
  const slotFor = (key) => slots.get(key) ?? slots.set(key, element("div", { class: "slot" })).get(key)
  let [cards, layout, content, timer] = [[], null, {}, 0]

  function send(spec, value) {
    if (value instanceof File) return upload(value, spec, messages.post)
    if (spec.key === "link") copy(new URL(`?${content.link}`, location.href).href)
    messages.post(spec.key, value, spec.kind === "slider")
    grid.setAttribute("aria-busy", true)
  }
  const keepCards = reconciler(grid, (spec) => makeCard(spec, send, slotFor), (spec) => `${spec.kind} ${spec.key} ${spec.folded}`)

  function refresh() {
    content = JSON.parse(model.content)
    if (layout !== model.layout) {
      const focused = grid.getRootNode().activeElement?.id
      const specs = JSON.parse((layout = model.layout))
      cards = keepCards(specs)
      cards.forEach((card, index) => card.arrange(specs[index]))
      if (focused && !grid.getRootNode().activeElement) grid.getRootNode().getElementById(focused)?.focus()
    }
    messages.answered(content.handled)
    grid.setAttribute("aria-busy", messages.busy())
    for (const card of cards) card.show(content.cards[card.key], messages.holds)
    if (content.link) {
      Object.assign(document.documentElement.dataset, { theme: content.theme, mode: content.mode })
      // Replacing, and only after a pause, keeps the browser's history clean and within its rate limit.
      clearTimeout(timer)
      timer = setTimeout(() => history.replaceState(null, "", `${location.pathname}?${content.link}`), 200)
    }
  }

  const views = new Map()
  function showFigures(figures) {
    for (const [figure, view] of views) {
      if (figures.includes(figure)) continue
      views.delete(figure)
      view.then((built) => (Bokeh.index.delete(built), built.remove()))
    }
    for (const figure of figures) if (!views.has(figure)) views.set(figure, drawFigure(figure, slotFor(figure.name)))
  }

  function tapped({ detail: [id, x, y] }) {
    const figure = model.figures.find((candidate) => candidate.id === id)
    if (figure) messages.post("tap", [figure.name, x, y], true)
  }

  el.classList.add(model.region)
  el.append(grid)
  refresh()
  showFigures(model.figures)
  model.on("content", refresh)
  model.on("figures", () => showFigures(model.figures))
  model.on("msg:custom", download)
  const listening = new AbortController()
  window.addEventListener("sunfleck-tap", tapped, listening)
  window.addEventListener("resize", () => model.figures.forEach(scaleText), listening)
  model.on("remove", () => (showFigures([]), listening.abort()))
}
