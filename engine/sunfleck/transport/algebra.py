"""Linear algebra on stacks of small matrices, in the last two axes.

LAPACK's overhead would swamp a million 1 × 1 or 2 × 2 problems, so those sizes use closed forms.
"""

import numpy as np

from sunfleck.basics.arrays import MANY, Array

_WIDEST = 3e3  # with larger entries, the symmetric solver rounds the slow modes away


def transpose(matrix: Array) -> Array:
    return matrix.swapaxes(-1, -2)


def _written_out(*stacks: Array) -> bool:
    return stacks[0].shape[-1] == 2 and max(stack.size for stack in stacks) > 4 * MANY


def product(left: Array, right: Array) -> Array:
    if left.shape[-1] == 1:
        return np.asarray(left * right)
    if _written_out(left, right):
        return np.asarray(left[..., :1] * right[..., :1, :] + left[..., 1:] * right[..., 1:, :])
    return np.asarray(left @ right)


def apply(matrix: Array, vector: Array) -> Array:
    """Matrix times vector."""
    if matrix.shape[-1] == 1:
        return np.asarray(matrix[..., 0] * vector)
    if matrix.ndim == 2:
        return np.asarray(vector @ matrix.T)
    if _written_out(matrix):
        return np.asarray(matrix[..., 0] * vector[..., :1] + matrix[..., 1] * vector[..., 1:])
    return np.asarray((matrix @ vector[..., None])[..., 0])


def dot(left: Array, right: Array) -> Array:
    """The inner product over the last axis.

    Where the two vary along different axes, as LAI and μ0 do on a map, it is one matrix product.
    """
    size = left.shape[-1]
    if size == 1:
        return np.asarray(left[..., 0] * right[..., 0])
    if right.ndim == 1:
        return np.asarray(left @ right)
    shape = np.broadcast_shapes(left.shape[:-1], right.shape[:-1])
    rows, columns = ((1,) * (len(shape) + 1 - x.ndim) + x.shape[:-1] for x in (left, right))
    if any(a != 1 and b != 1 for a, b in zip(rows, columns, strict=True)):
        if size == 2:
            return np.asarray(left[..., 0] * right[..., 0] + left[..., 1] * right[..., 1])
        return np.asarray(np.einsum("...i,...i->...", left, right))
    table = (left.reshape(-1, size) @ right.reshape(-1, size).T).reshape(rows + columns)
    paired = [axis for first in range(len(shape)) for axis in (first, first + len(shape))]
    return np.asarray(table.transpose(paired).reshape(shape))


def _two_by_two(a: Array, b: Array, c: Array, d: Array) -> Array:
    """Laid out as `empty_stack` does."""
    return np.array([[a, b], [c, d]]).transpose(*range(2, 2 + a.ndim), 0, 1)


def _entries(matrix: Array) -> tuple[Array, Array, Array, Array]:
    return matrix[..., 0, 0], matrix[..., 0, 1], matrix[..., 1, 0], matrix[..., 1, 1]


def inverse(matrix: Array) -> Array:
    if matrix.shape[-1] == 1:
        return 1 / matrix
    if matrix.shape[-1] == 2:
        a, b, c, d = _entries(matrix)
        scale = 1 / (a * d - b * c)
        return _two_by_two(d * scale, -b * scale, -c * scale, a * scale)
    return np.linalg.inv(matrix)


def root(values: Array) -> Array:
    """The square root, complex only if it must be."""
    negative = not np.iscomplexobj(values) and (values < 0).any()
    return np.asarray(np.sqrt(values + 0j if negative else values))


def eigen(matrix: Array) -> tuple[Array, Array]:
    """Eigenvalues, and eigenvectors as columns."""
    if matrix.shape[-1] == 1:
        return matrix[..., 0], np.ones((1, 1))
    if matrix.shape[-1] == 2:
        a, b, c, d = _entries(matrix)
        half = (a - d) / 2
        shift = half + np.copysign(1, half) * root(half**2 + b * c)
        safe = np.where(shift == 0, 1, shift)
        one = np.ones_like(safe)
        values = np.array([d + shift, a - shift]).transpose(*range(1, 1 + a.ndim), 0)
        return values, _two_by_two(one, -b / safe, c / safe, one)
    values, vectors = np.linalg.eig(matrix)
    return values, vectors


def symmetric_eigen(first: Array, second: Array, weights: Array) -> tuple[Array, Array] | None:
    """`eigen` of a product in half the time, or None unless both factors are symmetric when times diag(`weights`)."""
    if np.abs(first).max() > _WIDEST:
        return None
    root_weights = np.sqrt(weights)
    first, second = (factor * (root_weights / root_weights[:, None]) for factor in (first, second))
    if max(np.abs(factor - transpose(factor)).max() for factor in (first, second)) > 1e-10:
        return None
    try:
        lower = np.linalg.cholesky(first)
    except np.linalg.LinAlgError:
        return None
    vectors = lower @ np.linalg.eigh(transpose(lower) @ second @ lower)[1]
    # LAPACK's eigenvalues err by the largest one's rounding. These quotients keep the tiny one of white leaves.
    return np.einsum("...ij,...ij->...j", vectors, second @ vectors), root_weights[:, None] * vectors
