// Telling a finger that scrolls past a slider from one that means to move it.

const SIDEWAYS = 5 // pixels

/**
 * Android moves a slider to wherever a finger lands on it, even if that finger goes on to scroll. So the move is held
 * back until the finger goes sideways or lifts, and dropped if it scrolls. Call this before adding other listeners.
 * @param {HTMLInputElement} range
 */
export function ignoreScrolling(range) {
  /** @type {{x: number, y: number, before: string, wanted: string} | undefined} */
  let doubt

  function accept() {
    if (!doubt) return
    const { before, wanted } = doubt
    doubt = undefined
    if (wanted === before) return
    range.value = wanted
    range.dispatchEvent(new Event("input"))
  }

  range.addEventListener("pointerdown", ({ pointerType, clientX: x, clientY: y }) => {
    doubt = pointerType === "mouse" ? undefined : { x, y, before: range.value, wanted: range.value }
  })
  range.addEventListener("input", (event) => {
    if (!doubt) return
    event.stopImmediatePropagation()
    doubt.wanted = range.value
    range.value = doubt.before
  })
  range.addEventListener("pointermove", ({ clientX: x, clientY: y }) => {
    if (doubt && Math.abs(x - doubt.x) > Math.max(SIDEWAYS, Math.abs(y - doubt.y))) accept()
  })
  // Once the browser scrolls, it sends no more pointer events, but the touch still ends.
  range.addEventListener("pointerup", accept)
  for (const end of ["touchend", "touchcancel"]) {
    range.addEventListener(end, () => {
      setTimeout(() => {
        doubt = undefined
      })
    })
  }
}
