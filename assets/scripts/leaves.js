// The leaves of the drawn canopy, as SVG.

/** @import { Frame, SceneState } from "./scene-types.js" */
import { randoms, tag } from "./sketch.js"

const COLOURS = {
  visible: { shaded: "#3f8f55", sunlit: "#a5d64f" },
  "near-infrared": { shaded: "#b0556b", sunlit: "#f59d8d" },
}
const OUTLINE = "#14352a"
const BUNCHES = 12 // across the picture; clumping draws each leaf towards the middle of its bunch

/**
 * @param {string} path
 * @param {string} colour
 */
function filled(path, colour) {
  return `<path d="${path}" fill="${colour}" stroke="${OUTLINE}" stroke-opacity=".25" stroke-width=".5"/>`
}

/**
 * @param {SceneState} state
 * @param {Frame} frame
 */
export function drawLeaves(state, { width, top, ground, unit }) {
  const start = top + 6 * unit
  const depth = ground - top - 14 * unit
  const paths = { shaded: "", sunlit: "", snow: "" }
  let marks = ""
  let shareAbove = 0
  let shadeAbove = 0
  for (const [number, layer] of state.layers.entries()) {
    const random = randoms(7919 * number + 17)
    const count = Math.round((state.lai * layer.share * width) / (3.4 * unit))
    for (let i = 0; i < count; i++) {
      const [across, down, side, luck, snowy] = [random(), random(), random(), random(), random()]
      const bunch = (Math.floor(across * BUNCHES) + 0.5) / BUNCHES
      const x = width * (bunch + (across - bunch) * Math.min(layer.clumping, 1))
      const y = start + depth * (shareAbove + down * layer.share)
      const tilt = (layer.tilts[(i * 7) % layer.tilts.length] * Math.PI) / 180
      const dx = Math.cos(tilt) * 8 * unit
      const dy = Math.sin(tilt) * (side < 0.5 ? 8 : -8) * unit
      /** @type {(along: number, up: number) => string} A point in the leaf's own axes. */
      const at = (along, up) => `${(x + along * dx + up * dy).toFixed(1)} ${(y + along * dy - up * dx).toFixed(1)}`
      const isSunlit = luck < Math.exp(-shadeAbove - down * layer.shade)
      paths[isSunlit ? "sunlit" : "shaded"] += `M${at(-1, 0)}Q${at(0, 0.5)} ${at(1, 0)}Q${at(0, -0.5)} ${at(-1, 0)}`
      if (snowy < layer.snow) paths.snow += `M${at(-1, 0)}Q${at(0, 0.9)} ${at(1, 0)}z`
    }
    const layerTop = start + depth * shareAbove
    const thickness = depth * layer.share
    if (number > 0)
      marks += `<path d="M0 ${layerTop}H${width}" stroke="${OUTLINE}" stroke-dasharray="6 5" opacity=".6"/>`
    if (state.layers.length > 1 && thickness > 16 * unit) {
      marks += tag([56 * unit, layerTop + thickness / 2], layer.label, OUTLINE, 11 * unit)
    }
    shareAbove += layer.share
    shadeAbove += layer.shade
  }
  const { shaded, sunlit } = COLOURS[state.band]
  return filled(paths.shaded, shaded) + filled(paths.sunlit, sunlit) + filled(paths.snow, "#ffffff") + marks
}
