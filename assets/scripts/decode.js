// The values that charts/live.py packs for JSON, unpacked.

/** @import { Encoded } from "./types.js" */

/** @param {string} base64 */
export function bytesOf(base64) {
  const letters = atob(base64)
  const bytes = new Uint8Array(letters.length)
  for (let i = 0; i < letters.length; i++) bytes[i] = letters.charCodeAt(i)
  return bytes
}

/**
 * @param {Encoded} value
 * @returns {unknown}
 */
export function decode(value) {
  if (typeof value !== "object") return value
  if (Array.isArray(value)) return value.map(decode)
  if ("pairs" in value) return new Map(value.pairs)
  const { buffer } = bytesOf(value.bytes)
  const numbers = value.bits === 32 ? new Float32Array(buffer) : new Float64Array(buffer)
  return value.shape.length === 1 ? numbers : Object.assign(numbers, { shape: value.shape })
}
