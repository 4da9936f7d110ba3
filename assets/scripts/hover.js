// One row of a tooltip. `format` names what to show. On a map it is the nearest computed node.
const data = source.data
let [x, y, shade] = [special_vars.snap_x, special_vars.snap_y, NaN]
if (data.image) {
  const [rows, columns] = data.image[0].shape
  const nearest = (at, start, size, count) => Math.max(0, Math.min(count - 1, Math.round(((at - start) / size) * (count - 1))))
  const column = nearest(special_vars.x, data.x[0], data.dw[0], columns)
  const row = nearest(special_vars.y, data.y[0], data.dh[0], rows)
  x = data.x[0] + (data.dw[0] * column) / (columns - 1)
  y = data.y[0] + (data.dh[0] * row) / (rows - 1)
  shade = data.image[0][row * columns + column]
}
const shown = {
  x: () => x,
  y: () => y,
  value: () => shade,
  angle: () => Math.abs((Math.atan2(x, y) * 180) / Math.PI),
  radius: () => Math.hypot(x, y),
  across: () => data.right[special_vars.index],
  upward: () => data.top[special_vars.index],
}[format]()
return Number.isFinite(shown) ? String(Number(shown.toPrecision(4))) : "–"
