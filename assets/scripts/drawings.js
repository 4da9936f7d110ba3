// The pictures with things to drag or press in them, by the name that a `Drawing` of cards.py gives.

import { makeOneLeaf } from "./one-leaf.js"
import { makeShortCuts } from "./short-cuts.js"
import { makeStand } from "./stand.js"

/** @typedef {{state: unknown, movable: string[]}} Drawn */
/** @typedef {(key: string, value: number, dragging: boolean) => void} Move Sets a setting or a page's option. */
/** @typedef {(key: string, value: string) => void} Press Sends a message, as a button does. */
/** @typedef {(drawn: Drawn, isAhead: (key: string) => boolean) => void} ShowDrawing */

/** @type {Record<string, (stage: HTMLElement, move: Move, press: Press) => ShowDrawing>} */
export const DRAWINGS = { "one-leaf": makeOneLeaf, "short-cuts": makeShortCuts, stand: makeStand }
