// The address bar and the browser's history: an entry for each page or lesson step, and none for a slider.

/** While a slider moves, the address waits for this many milliseconds of quiet. Browsers limit how often it changes. */
const PAUSE = 200

/** @param {string} query */
export function addressWith(query) {
  return `${location.origin}${location.pathname}?${query}`
}

export class Address {
  /**
   * What the present entry is to hold. There is none at first, or after Back or Forward until the server answers.
   * @type {{place: string, link: string} | undefined}
   */
  #entry
  #timer = 0

  /** @param {(place: string) => void} revisit Called when Back or Forward reaches a place. */
  constructor(revisit) {
    window.addEventListener("popstate", ({ state }) => {
      if (typeof state?.place !== "string") return
      clearTimeout(this.#timer) // it was for the entry that has just been left
      this.#entry = undefined
      revisit(state.place)
    })
  }

  /**
   * @param {string} place
   * @param {string} link
   * @param {boolean} moreToCome Whether the link may well change again in a moment.
   */
  follow(place, link, moreToCome) {
    const moved = this.#entry !== undefined && this.#entry.place !== place
    if (moved) {
      this.#write() // the entry that is being left may still be waiting for its last link
      history.pushState({ place }, "", addressWith(link))
    }
    const canWait = moreToCome && this.#entry !== undefined
    this.#entry = { place, link }
    clearTimeout(this.#timer)
    if (canWait) this.#timer = setTimeout(() => this.#write(), PAUSE)
    else this.#write()
  }

  #write() {
    if (!this.#entry) return
    const { place, link } = this.#entry
    const address = addressWith(link)
    if (history.state?.place !== place || location.href !== address) history.replaceState({ place }, "", address)
  }
}
