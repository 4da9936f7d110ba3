// What floats above the page, beside the thing that it belongs to.

const MARGIN = 6

/**
 * Puts an open popover under its anchor, or over it if there is more room there, and keeps it on the screen.
 * @param {HTMLElement} popup
 * @param {Element} anchor
 * @param {boolean} [ratherOver] Whether to go over the anchor whenever it fits there.
 */
export function placeBeside(popup, anchor, ratherOver = false) {
  Object.assign(popup.style, { left: "0", top: "0", maxHeight: "" })
  const { width, height } = popup.getBoundingClientRect()
  const { left, top, bottom } = anchor.getBoundingClientRect()
  const [roomOver, roomUnder] = [top - 2 * MARGIN, window.innerHeight - bottom - 2 * MARGIN]
  const over = (ratherOver && height <= roomOver) || (height > roomUnder && roomOver > roomUnder)
  Object.assign(popup.style, {
    left: `${Math.max(MARGIN, Math.min(left, document.documentElement.clientWidth - width - MARGIN))}px`,
    top: `${over ? Math.max(MARGIN, top - height - MARGIN) : bottom + MARGIN}px`,
    maxHeight: `${over ? roomOver : roomUnder}px`,
  })
}

/**
 * Calls back when the anchor moves, which would leave its popover stranded.
 * @param {Element} anchor
 * @param {AbortSignal} signal Ends the watch.
 * @param {() => void} moved
 */
export function watchAnchor(anchor, signal, moved) {
  const start = anchor.getBoundingClientRect()
  // Scroll events do not leave a shadow root, and an embedded page may be inside any number of those.
  function check() {
    if (signal.aborted) return
    const now = anchor.getBoundingClientRect()
    if (Math.hypot(now.left - start.left, now.top - start.top) > 1) moved()
    else requestAnimationFrame(check)
  }
  requestAnimationFrame(check)
}
