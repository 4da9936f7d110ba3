// All that Sunfleck's JavaScript uses of Bokeh beyond its documented interface.
// pyproject.toml bounds Bokeh to the versions that have been tested. See docs/browser.md before raising the bound.

/** @import { BokehModel, Grid } from "./types.js" */

/**
 * An image in Bokeh's own class of array, the only kind that it draws. The class is not exported, so charts/blank.py
 * leaves a sample among the tags of the image's data source.
 * @param {Grid} grid
 * @param {BokehModel} source
 */
export function bokehArray(grid, source) {
  const BokehArray = /** @type {new (values: Grid, shape: number[]) => Grid} */ (source.tags[0]?.constructor)
  const array = new BokehArray(grid, grid.shape)
  if (String(array.shape) !== String(grid.shape)) throw new Error("Bokeh's arrays have changed: see internals.js")
  return array
}

/**
 * Bokeh lists every document for good. Without this, a closed plot would keep its memory until the page is left.
 * @param {BokehModel} plot
 */
export function forgetDocument(plot) {
  const documents = Bokeh.documents ?? []
  if (documents.includes(plot.document)) documents.splice(documents.indexOf(plot.document), 1)
}
