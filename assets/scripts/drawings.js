// The pictures with things to drag in them, by the name that a `Drawing` of cards.py gives.

import { makeOneLeaf } from "./one-leaf.js"
import { makeStand } from "./stand.js"

/** @typedef {{state: unknown, movable: string[]}} Drawn */
/** @typedef {(key: string, value: number, dragging: boolean) => void} Move Sets a setting or a page's option. */
/** @typedef {(drawn: Drawn, isAhead: (key: string) => boolean) => void} ShowDrawing */

/** @type {Record<string, (stage: HTMLElement, move: Move) => ShowDrawing>} */
export const DRAWINGS = { "one-leaf": makeOneLeaf, stand: makeStand }
