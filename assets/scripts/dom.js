// Making elements, and keeping lists of them in order.

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Record<string, string | number>} attributes
 * @param {(Node | string)[]} children
 */
export function element(tag, attributes = {}, ...children) {
  const node = document.createElement(tag)
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, String(value))
  node.append(...children)
  return node
}

/**
 * Keeps an element's children in step with their descriptions. Unchanged ones stay put, so a drag or focus survives.
 * @template Spec
 * @template {{node: HTMLElement, dispose?: () => void}} Item
 * @param {HTMLElement} parent
 * @param {(spec: Spec) => Item} make
 * @param {(spec: Spec) => string} identify
 * @returns {(specs: Spec[]) => Item[]}
 */
export function reconciler(parent, make, identify) {
  /** @type {Map<string, Item>} */
  let items = new Map()
  return (specs) => {
    const wanted = new Map(specs.map((spec) => [identify(spec), items.get(identify(spec)) ?? make(spec)]))
    for (const [identity, item] of items) {
      if (wanted.has(identity)) continue
      item.dispose?.()
      item.node.remove()
    }
    items = wanted
    const listed = [...wanted.values()]
    for (const [index, { node }] of listed.entries()) {
      const there = parent.children.item(index)
      if (there !== node) parent.insertBefore(node, there)
    }
    return listed
  }
}
