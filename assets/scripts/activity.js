// What the visitor is doing, on whichever surface.

export const activity = {
  /** Whether they have done anything since the page loaded. */
  begun: false,
  /** Whether the last thing was to move a slider, and whether they still hold it. */
  sliding: false,
  dragging: false,
}
