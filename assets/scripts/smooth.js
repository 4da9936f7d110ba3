// Bokeh draws an image's cells as blocks. Interpolating here lets the server send a coarse grid.
return xs.map((image) => {
  const [rows, columns] = image.shape
  const factor = Math.max(1, Math.round(130 / Math.max(rows, columns)))
  const [height, width] = [(rows - 1) * factor, (columns - 1) * factor]
  const fine = new Float32Array(height * width)
  for (let y = 0; y < height; y++) {
    const down = ((y % factor) + 0.5) / factor
    for (let x = 0; x < width; x++) {
      const across = ((x % factor) + 0.5) / factor
      const at = Math.floor(y / factor) * columns + Math.floor(x / factor)
      const near = image[at] + across * (image[at + 1] - image[at])
      const far = image[at + columns] + across * (image[at + columns + 1] - image[at + columns])
      fine[y * width + x] = near + down * (far - near)
    }
  }
  return new image.constructor(fine, [height, width])
})
