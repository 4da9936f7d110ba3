// The side view of the canopy, and photons flying through it.
// A state has: layers [{share, tilts, shade, clumping, snow, label}], lai, mu0, diffuse, soil, band,
// shares and changes (reflected, leaves, soil), and photons {run, paths}.

const FATES = [
  { key: "sky", name: "Reflected", colour: "#2b7fd0" },
  { key: "leaf", name: "Absorbed by leaves", colour: "#0f6b3a" },
  { key: "soil", name: "Absorbed by soil", colour: "#a3470f" },
]
const LEAF_COLOURS = { visible: ["#3f8f55", "#a5d64f"], "near-infrared": ["#b0556b", "#f59d8d"] }
const inPercent = (share) => `${(Math.round(1000 * share) / 10 + 0).toFixed(1).replace("-", "−")}\u202f%`

// The same numbers every time, so leaves stay where they are while a slider moves.
function randoms(seed) {
  return () => ((seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0) / 2 ** 32)
}

function frameOf(width, height) {
  return { width, height, top: 0.4 * height, ground: 0.85 * height, unit: Math.min(height / 280, width / 680) }
}

function drawLeaves(state, { width, top, ground, unit }) {
  const paths = ["", "", ""] // shaded, sunlit, snow
  let [above, shade, marks] = [0, 0, ""]
  const [start, depth] = [top + 6 * unit, ground - top - 14 * unit]
  state.layers.forEach((layer, number) => {
    const random = randoms(7919 * number + 17)
    const count = Math.round((state.lai * layer.share * width) / (3.4 * unit))
    for (let i = 0; i < count; i++) {
      const [across, down, side, luck, snowy] = [random(), random(), random(), random(), random()]
      const bunch = (Math.floor(across * 12) + 0.5) / 12
      const x = width * (bunch + (across - bunch) * Math.min(layer.clumping, 1))
      const y = start + depth * (above + down * layer.share)
      const tilt = (layer.tilts[(i * 7) % layer.tilts.length] * Math.PI) / 180
      const [dx, dy] = [Math.cos(tilt) * 8 * unit, Math.sin(tilt) * (side < 0.5 ? 8 : -8) * unit]
      const at = (along, up) => `${(x + along * dx + up * dy).toFixed(1)} ${(y + along * dy - up * dx).toFixed(1)}`
      paths[Number(luck < Math.exp(-shade - down * layer.shade))] += `M${at(-1, 0)}Q${at(0, 0.5)} ${at(1, 0)}Q${at(0, -0.5)} ${at(-1, 0)}`
      if (snowy < layer.snow) paths[2] += `M${at(-1, 0)}Q${at(0, 0.9)} ${at(1, 0)}z`
    }
    if (state.layers.length > 1) {
      if (number) marks += `<path d="M0 ${start + depth * above}H${width}" stroke="#14352a" stroke-dasharray="6 5" opacity=".6"/>`
      if (layer.share * depth > 16 * unit) marks += tag(56 * unit, start + depth * (above + layer.share / 2), layer.label, "#14352a", 11 * unit)
    }
    above += layer.share
    shade += layer.shade
  })
  const colours = [...LEAF_COLOURS[state.band], "#ffffff"]
  return { shade, svg: paths.map((path, i) => `<path d="${path}" fill="${colours[i]}" stroke="#14352a" stroke-opacity=".25" stroke-width=".5"/>`).join("") + marks }
}

function tag(x, y, text, colour, size) {
  const [wide, high] = [text.length * size * 0.53 + size, size * 1.55]
  return `<rect x="${x - wide / 2}" y="${y - high / 2}" width="${wide}" height="${high}" rx="${size * 0.4}" fill="#fff" opacity=".93"/>
    <text x="${x}" y="${y}" fill="${colour}" font-size="${size}" font-weight="650" text-anchor="middle" dominant-baseline="central">${text}</text>`
}

function arrow([x0, y0], [x1, y1], thickness, colour, unit) {
  const length = Math.hypot(x1 - x0, y1 - y0)
  const half = Math.max(thickness / 2, 0.4)
  const [wing, neck] = [half + 6 * unit, length - Math.min(half * 0.7 + 10 * unit, length * 0.55)]
  const turn = (Math.atan2(y1 - y0, x1 - x0) * 180) / Math.PI
  return `<path data-thickness="${thickness}" transform="translate(${x0} ${y0}) rotate(${turn})" fill="${colour}" stroke="#fff" stroke-width="2.5"
    paint-order="stroke" stroke-linejoin="round" d="M0 ${-half}H${neck}V${-wing}L${length} 0L${neck} ${wing}V${half}H0z"/>`
}

function drawScene(state, frame) {
  const { width, height, top, ground, unit } = frame
  const leaves = drawLeaves(state, frame)
  const grey = (colour) => `color-mix(in srgb, ${colour}, #cfd6dc ${100 * state.diffuse}%)`
  const full = Math.min(46 * unit, width / 14)
  const size = Math.min(15 * unit, width / 44)

  const zenith = Math.acos(state.mu0)
  const foot = [Math.max(0.22 * width, 150 * unit), top - full * 0.45 * Math.sin(zenith) ** 4]
  const reach = Math.min((foot[1] - 22 * unit) / state.mu0, (foot[0] - 24 * unit) / Math.max(Math.sin(zenith), 0.01))
  const along = (distance) => [foot[0] - distance * Math.sin(zenith), foot[1] - distance * state.mu0]
  const sun = along(reach)

  const flecks = randoms(5)
  let svg = `<defs><linearGradient id="sky" x2="0" y2="1"><stop style="stop-color:${grey("#a9d6f5")}"/>
    <stop offset="1" style="stop-color:${grey("#f0f8ee")}"/></linearGradient></defs>
    <rect width="${width}" height="${ground}" fill="url(#sky)"/>
    <rect y="${ground}" width="${width}" height="${height - ground}" style="fill:color-mix(in srgb, #1a0f06, #fffaf0 ${100 * state.soil ** 0.75}%)"/>`
  for (let i = 0; i < 24; i++) {
    const fleck = (Math.exp(-leaves.shade) * width) / 24
    svg += `<rect x="${(i * width) / 24 + flecks() * (width / 24 - fleck)}" y="${ground}" width="${fleck}" height="${4 * unit}" fill="#ffd75e" opacity="${1 - state.diffuse}"/>`
  }
  svg += leaves.svg
  svg += `<g opacity="${1 - 0.75 * state.diffuse}"><circle cx="${sun[0]}" cy="${sun[1]}" r="${27 * unit}" fill="#ffe28a" opacity=".55"/>
    <circle cx="${sun[0]}" cy="${sun[1]}" r="${17 * unit}" fill="#f9b316"/></g>`
  if (state.diffuse < 1) svg += arrow(along(reach - 22 * unit), foot, full * (1 - state.diffuse), "#f2a516", unit)
  const skyX = foot[0] + 62 * unit
  if (state.diffuse > 0) {
    for (const lean of [-1, 0, 1]) svg += arrow([skyX + lean * 34 * unit, top - 62 * unit], [skyX + lean * 17 * unit, top - 8 * unit], (full * state.diffuse) / 3, "#7d8fa3", unit)
    svg += tag(skyX, top - 78 * unit, `Sky ${Math.round(100 * state.diffuse)}\u202f%`, "#4a5b6e", size * 0.8)
  }

  const first = Math.max(0.47 * width, skyX + 150 * unit)
  const places = [
    [[first, top], [first, top - 62 * unit], top - 78 * unit],
    [[first + 0.15 * width, top - 22 * unit], [first + 0.15 * width, top + 0.5 * (ground - top)], top + 0.5 * (ground - top) + 16 * unit],
    [[first + 0.38 * width, top - 22 * unit], [first + 0.38 * width, ground + 6 * unit], (height + ground) / 2 + 3 * unit],
  ]
  const words = places.map(([from, to, y], i) => {
    svg += arrow(from, to, full * Math.max(state.shares[i], 0), FATES[i].colour, unit)
    const change = state.changes ? ` (${state.changes[i] < -5e-4 ? "−" : "+"}${Math.abs(100 * state.changes[i]).toFixed(1)})` : ""
    const text = `${FATES[i].name} ${inPercent(state.shares[i])}${change}`
    return { text, svg: tag(Math.min(to[0], width - text.length * size * 0.3 - size), y, text, FATES[i].colour, size) }
  })
  return { svg: svg + words.map((word) => word.svg).join(""), said: words.map((word) => word.text).join(". ") }
}

// Photons leave slowly at first, so that single paths can be followed, then ever faster.
function flyPhotons(state, frame, canvas, tally, stillWanted) {
  const { width, height, top, ground, unit } = frame()
  const [place, scale] = [randoms(state.photons.run), (ground - top) / 100]
  const photons = state.photons.paths.split(";").map((text, index) => {
    const [fate, ...numbers] = text.split(" ")
    const entry = (0.1 + 0.8 * place()) * width
    const corners = [[entry, top]]
    for (let i = 0; i < numbers.length; i += 2) corners.push([entry + numbers[i] * scale, top + numbers[i + 1] * scale])
    const beyond = (from, to) => {
      const stretch = (70 * unit) / Math.hypot(to[0] - from[0], to[1] - from[1])
      return Number.isFinite(stretch) ? [to[0] + (to[0] - from[0]) * stretch, to[1] + (to[1] - from[1]) * stretch] : [to[0], to[1] - 70 * unit]
    }
    if (corners.length > 1) {
      if (fate === "sky") corners.push(beyond(corners.at(-2), corners.at(-1)))
      corners.unshift(beyond(corners[1], corners[0]))
    }
    return { fate: FATES.findIndex((known) => known.key === fate), corners, start: 1300 * Math.log(1 + index / 2) }
  })
  Object.assign(canvas, { width: width * devicePixelRatio, height: height * devicePixelRatio })
  const pen = canvas.getContext("2d")
  pen.scale(devicePixelRatio, devicePixelRatio)
  const [began, flight] = [performance.now(), 1400]

  function step() {
    pen.clearRect(0, 0, width, height)
    if (!stillWanted()) return
    const now = performance.now() - began
    const counts = [0, 0, 0]
    photons.forEach(({ fate, corners, start }, index) => {
      const progress = (now - start) / flight
      if (progress >= 1) counts[fate]++
      if (progress < 0 || corners.length < 2 || (progress > 1.4 && index >= 6) || (index > 40 && index % 4)) return
      const reached = Math.min(progress, 1) * (corners.length - 1)
      const [from, to] = [corners[Math.floor(reached)], corners[Math.ceil(reached)]]
      const tip = from.map((value, axis) => value + (to[axis] - value) * (reached % 1))
      pen.beginPath()
      for (const point of [...corners.slice(0, Math.floor(reached) + 1), tip]) pen.lineTo(...point)
      for (const [colour, thickness] of [["#3a2a0080", 3], ["#ffe14d", 1.5]]) {
        Object.assign(pen, { strokeStyle: colour, lineWidth: thickness * unit, lineJoin: "round" })
        pen.stroke()
      }
      pen.beginPath()
      pen.arc(...tip, 3.5 * unit, 0, 7)
      pen.fillStyle = progress < 1 ? "#fff" : FATES[fate].colour
      pen.fill()
      pen.stroke()
    })
    const done = counts[0] + counts[1] + counts[2]
    const shares = ["reflected", "leaves", "soil"].map((name, i) => `${name} ${inPercent(counts[i] / Math.max(done, 1))}`)
    tally.textContent = `${done} photons: ${shares.join(", ")}`
    if (done < photons.length) requestAnimationFrame(step)
  }
  step()
}

function makeScene(node) {
  const picture = document.createElementNS("http://www.w3.org/2000/svg", "svg")
  const [canvas, tally] = [element("canvas", { "aria-hidden": true }), element("div", { class: "tally" })]
  picture.setAttribute("role", "img")
  node.append(picture, canvas, tally)
  const frame = () => frameOf(node.clientWidth, node.clientHeight)
  let [state, flying] = [null, null]
  function draw() {
    if (!state || !node.clientWidth) return
    const { svg, said } = drawScene(state, frame())
    picture.innerHTML = svg
    picture.setAttribute("aria-label", said)
    const run = state.photons?.run ?? null
    if (run === flying) return
    flying = run
    tally.textContent = ""
    canvas.width = 0
    if (run !== null) flyPhotons(state, frame, canvas, tally, () => flying === run && node.isConnected)
  }
  new ResizeObserver(draw).observe(node)
  return (next) => {
    state = next
    draw()
  }
}
