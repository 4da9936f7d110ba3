// What the server sends for the drawn canopy. Only the type checker reads this.

export interface SceneLayer {
  /** Of the whole leaf area. */
  share: number
  /** Leaf inclinations in degrees, each as likely as the next. */
  tilts: number[]
  /** The optical depth along the beam. */
  shade: number
  clumping: number
  snow: number
  label: string
}

/** Paths are parted by ";". Each is a fate, then x and depth at each corner, in hundredths of the canopy. */
export interface Photons {
  run: number
  paths: string
}

export interface SceneState {
  layers: SceneLayer[]
  lai: number
  mu0: number
  diffuse: number
  soil: number
  band: "visible" | "near-infrared"
  /** Reflected, absorbed by leaves and absorbed by soil, and their changes since the pin. */
  shares: number[]
  changes: number[] | null
  photons: Photons | null
}

/** In pixels. The canopy lies between `top` and `ground`, and `unit` grows with the picture. */
export interface Frame {
  width: number
  height: number
  top: number
  ground: number
  unit: number
}

export type Point = [number, number]
