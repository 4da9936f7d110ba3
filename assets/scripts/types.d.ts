// What the server sends, and the part of Panel and Bokeh that the modules use. Only the type checker reads this.

export type Value = string | number | boolean

/** A `Control` of controls.py. A choice is a value, its label, its group and a note. */
export interface ControlSpec {
  kind: "slider" | "number" | "select" | "segments" | "toggles" | "menu" | "check" | "text" | "button" | "file"
  key: string
  label: string
  help: string
  symbol: string
  low: number
  high: number
  step: number
  choices: [string, string, string, string][]
  look: string
  /** For toggles: each choice's colour and dash. */
  strokes: [string, number[]][]
}

/** Passes on what the visitor did to a control, and whether they are still dragging it. */
export type Send = (
  control: Pick<ControlSpec, "kind" | "key" | "high">,
  value: Value | File,
  dragging?: boolean,
) => void

/** An item of a surface's `layout`. A chart's `blank` is a place in the surface's `blanks`. */
export interface CardSpec {
  key: string
  kind: "chart" | "prose" | "table" | "form" | "scene" | "drawing"
  span: number
  look: string
  folded?: boolean
  controls?: ControlSpec[]
  blank?: number
  drawing?: string
  /** Long HTML comes here, and not with the content. */
  html?: string
}

export interface CardContent {
  title: string
  html?: string
  values?: Record<string, Value>
  hints?: Record<string, string>
  state?: import("./scene-types.js").SceneState
  drawn?: import("./drawings.js").Drawn
}

/** The parameters of a surface that hold [edition, value]. */
export type PartName = "layout" | "blanks" | "snapshot" | "changes"

/** A surface's `content`. Only the header has the optional ones. */
export interface Content {
  handled: number
  cards: Record<string, CardContent>
  editions: Record<PartName, number>
  /** The queries for the address bar and for Copy link. */
  link?: string
  share?: string
  /** It changes with the page or the lesson's step, and the message `revisit` goes back to it. */
  place?: string
  theme?: string
  mode?: string
}

/** A value of charts/live.py. */
export type Packed = { bytes: string; bits: 32 | 64; shape: number[] }
export type Encoded = Value | Packed | { pairs: [number, string][] } | Encoded[]
/** A chart's key, a model's name, a property or column, and its value. */
export type Entry = [string, string, string, Encoded]

/** Row by row. The shape is the numbers of rows and of columns. */
export type Grid = (Float32Array | Float64Array) & { shape: number[] }

/** The rings and spokes of a map over view directions, and the width of its chart, all in degrees. */
export type Dome = { zenith: ArrayLike<number>; azimuth: ArrayLike<number>; width: number }

/** The columns that the modules read, among a layer's others. */
export interface Columns {
  image?: Grid[]
  smooth?: Grid[]
  zenith?: Grid[]
  azimuth?: Grid[]
  x: ArrayLike<number>
  y: ArrayLike<number>
  dw: ArrayLike<number>
  dh: ArrayLike<number>
  right: ArrayLike<number>
  top: ArrayLike<number>
}

/** The `special_vars` of Bokeh's CustomJSHover. */
export interface Pointer {
  x: number
  y: number
  snap_x: number
  snap_y: number
  index: number
}

export interface BokehModel {
  name: string | null
  tags: unknown[]
  attributes: Record<string, unknown>
  document: object | null
  /** Only a data source has it. */
  data?: Columns
  setv(values: Record<string, unknown>): void
  references(): Set<BokehModel>
}

export interface BokehViews {
  roots: { model: BokehModel }[]
  clear(): void
}

export interface Download {
  name: string
  data: string
}

/** The `Surface` of surface.py, as Panel hands it over. */
export interface SurfaceModel {
  region: string
  layout: string
  blanks: string
  snapshot: string
  changes: string
  content: string
  send_msg(message: { key: string; value: unknown; dragging: boolean; number: number }): void
  on(event: "msg:custom", callback: (file: Download) => void): void
  on(events: "remove" | string[], callback: () => void): void
}

declare global {
  const Bokeh: {
    embed: { embed_item(item: unknown, target: HTMLElement): Promise<BokehViews> }
    documents?: unknown[]
  }
}
