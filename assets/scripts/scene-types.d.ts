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

export interface Picture {
  height: number
  narrowest: number
  top: number
  ground: number
  strip: number
  sky: [string, string]
  soil: string
  scatters: Scatter[]
  boundaries: number[]
  patches: (Outline & Placed)[]
  arrows: (Placed & { to: Point; thickness: number; colour: string })[]
  labels: (Placed & { text: string; colour: string; size: number })[]
  key: { words: string; swatch: Outline | null }[]
  description: string
}

/** Paths are parted by ";". Each is a fate, then x and depth at each corner, in hundredths of the canopy. */
export interface Photons {
  run: number
  paths: string
}

/** The parts of a scene's state that the browser reads. */
export interface SceneState {
  picture: Picture
  photons: Photons | null
}

/** In pixels. The canopy lies between `top` and `ground`, and `unit` is one of the picture's own. */
export interface Frame {
  width: number
  height: number
  top: number
  ground: number
  unit: number
}
