// The keyboard's focus: it survives a change of the cards, and goes to what the server marks with `data-focus`.

import { activity } from "./activity.js"
import { openPanel } from "./frame.js"

/**
 * Marked elements that have appeared since the last frame, on any surface.
 * @type {{grid: HTMLElement, token: string}[]}
 */
let arrivals = []

/** @param {HTMLElement} grid */
function markedIn(grid) {
  const nodes = /** @type {NodeListOf<HTMLElement>} */ (grid.querySelectorAll("[data-focus]"))
  return [...nodes].map((node) => ({ node, token: node.dataset.focus ?? "" }))
}

/**
 * @param {HTMLElement} grid
 * @param {string | null} token
 */
function find(grid, token) {
  return markedIn(grid).find((marked) => marked.token === token)?.node
}

/** @param {HTMLElement} grid */
function rootOf(grid) {
  const root = grid.getRootNode()
  return root instanceof ShadowRoot ? root : null
}

function focusFirstArrival() {
  /** @param {HTMLElement} grid */
  const hostOf = (grid) => rootOf(grid)?.host ?? grid
  const inOrder = arrivals.sort((a, b) => {
    if (a.grid === b.grid) return 0
    return hostOf(a.grid).compareDocumentPosition(hostOf(b.grid)) & Node.DOCUMENT_POSITION_FOLLOWING ? -1 : 1
  })
  arrivals = []
  const node = inOrder.map(({ grid, token }) => find(grid, token)).find(Boolean)
  if (!node) return
  if (node.closest(".sidebar")) openPanel(true)
  node.focus({ preventScroll: true })
  for (const part of [node.closest(".card"), node]) part?.scrollIntoView({ block: "nearest" })
}

/**
 * Makes a change to a surface's cards, and looks after the focus.
 * @param {HTMLElement} grid
 * @param {() => void} change
 */
export function keepingFocus(grid, change) {
  const focused = rootOf(grid)?.activeElement
  const before = new Set(markedIn(grid).map(({ token }) => token))
  change()
  // New words, or a control with a new description, are a new element, which takes over the focus.
  if (focused && !rootOf(grid)?.activeElement) {
    const heir = rootOf(grid)?.getElementById(focused.id) ?? find(grid, focused.getAttribute("data-focus"))
    heir?.focus({ preventScroll: true })
  }
  const fresh = markedIn(grid).filter(({ token }) => !before.has(token))
  if (!activity.begun || fresh.length === 0) return
  // One answer of the server changes the surfaces one after another, so the choice waits for them all.
  arrivals.push(...fresh.map(({ token }) => ({ grid, token })))
  requestAnimationFrame(focusFirstArrival)
}
