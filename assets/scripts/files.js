// Uploads, downloads and the clipboard.

/** @import { ControlSpec, Download } from "./types.js" */
/** @import { Outbox } from "./outbox.js" */
import { bytesOf } from "./decode.js"
import { element } from "./dom.js"

const PIECE = 750_000 // bytes of an upload in one message; a multiple of 3, so that pieces decode apart

/**
 * @param {Blob} blob
 * @returns {Promise<string>}
 */
function asBase64(blob) {
  return new Promise((resolve, reject) => {
    const reader = new FileReader()
    reader.onload = () => resolve(String(reader.result).replace(/^.*,/, ""))
    reader.onerror = () => reject(reader.error)
    reader.readAsDataURL(blob)
  })
}

/**
 * @param {File} file
 * @param {Pick<ControlSpec, "key" | "high">} control Its `high` is the largest size that the server takes.
 * @param {Outbox} outbox
 */
export async function upload(file, control, outbox) {
  const about = { name: file.name, size: file.size }
  if (file.size === 0 || file.size > control.high) {
    outbox.post(control.key, { ...about, start: 0, data: "" }) // the server says what is wrong
    return
  }
  for (let start = 0; start < file.size; start += PIECE) {
    outbox.post(control.key, { ...about, start, data: await asBase64(file.slice(start, start + PIECE)) })
  }
}

/** @param {Download} file */
export function download({ name, data }) {
  const href = URL.createObjectURL(new Blob([bytesOf(data)]))
  element("a", { href, download: name }).click()
  setTimeout(() => URL.revokeObjectURL(href), 60_000)
}

/** @param {string} text */
export async function copy(text) {
  try {
    await navigator.clipboard.writeText(text)
  } catch {
    // A classroom is served over plain HTTP, where the clipboard API does not exist.
    const box = document.body.appendChild(element("textarea", {}, text))
    box.select()
    document.execCommand("copy")
    box.remove()
  }
}
