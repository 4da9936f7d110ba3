// What the server sends for the drawn canopy: scene/shapes.py explains it. Only the type checker reads this.

export type Point = [number, number]

export interface Outline {
  points: string
  fill: string
  edge: string
  edge_width: number
  opacity: number
}

export interface Scatter extends Outline {
  places: string
}

export interface Placed {
  at: Point
  drift: number
}

export interface Crowd extends Placed {
  parts: Outline[]
  rows: { places: string; haze: number }[]
}

export interface Picture {
  height: number
  narrowest: number
  top: number
  ground: number
  strip: number
  sky: [string, string]
  soil: string
  crowds: Crowd[]
  scatters: Scatter[]
  boundaries: number[]
  patches: (Outline & Placed)[]
  arrows: (Placed & { to: Point; thickness: number; colour: string })[]
  labels: (Placed & { text: string; colour: string; size: number })[]
  key: { words: string; swatch: Outline | null }[]
  description: string
  beside: Picture | null
}

/** Paths are parted by ";". Each is a fate, then x and depth at each corner, in hundredths of the canopy. */
export interface ThroughLeaves {
  run: number
  paths: string
}

/** Photons that the server has laid out. */
export interface LaidOut {
  run: number
  /** A digit for each photon, which is its place in `FATES`. */
  fates: string
  /**
   * By a drawn photon's number, its corners in each view: "x y seen x y seen …". They are in the picture's units from
   * that view's origin, and `seen` is 1, or 0 where the photon has faded from sight.
   */
  tracks: Record<number, string[]>
  origins: Placed[]
}

export type Photons = ThroughLeaves | LaidOut

/** The parts of a scene's state that the browser reads. */
export interface SceneState {
  picture: Picture
  photons: Photons | null
}

/** In pixels. */
export interface Box {
  x: number
  y: number
  width: number
  height: number
}

/**
 * One view, in pixels from its own corner. The canopy lies between `top` and `ground`, `unit` is one of the picture's
 * own, and the picture starts at `above` and is `extra` units wider than its narrowest.
 */
export interface Frame extends Box {
  above: number
  extra: number
  top: number
  ground: number
  unit: number
}
