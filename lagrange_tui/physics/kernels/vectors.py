"""Three-vectors whose components are lanes."""

from lagrange_tui.physics.arrays import Floats, Vector
from lagrange_tui.physics.jit import inlined
from lagrange_tui.physics.kernels.lanes import Lanes, item, load, root, store

Vectors = tuple[Lanes, Lanes, Lanes]


@inlined
def add(a: Vectors, factor: Lanes, b: Vectors | Vector) -> Vectors:
    """a + factor b."""
    return (a[0] + factor * b[0], a[1] + factor * b[1], a[2] + factor * b[2])


@inlined
def scaled(factor: Lanes, a: Vectors) -> Vectors:
    return (factor * a[0], factor * a[1], factor * a[2])


@inlined
def minus(a: Vectors, b: Vectors) -> Vectors:
    return (a[0] - b[0], a[1] - b[1], a[2] - b[2])


@inlined
def dot(a: Vectors, b: Vectors | Vector) -> Lanes:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


@inlined
def inverse_cube(r2: Lanes) -> Lanes:
    return root(r2) * (1.0 / (r2 * r2))  # the root and the division overlap


@inlined
def load_vectors(work: Floats, slot: int) -> Vectors:
    return (load(work, slot), load(work, slot + 1), load(work, slot + 2))


@inlined
def three_items(array: Floats, at: int, apart: int) -> Vector:
    return (item(array, at), item(array, at + apart), item(array, at + 2 * apart))


@inlined
def store_vectors(work: Floats, slot: int, vectors: Vectors) -> None:
    store(work, slot, vectors[0])
    store(work, slot + 1, vectors[1])
    store(work, slot + 2, vectors[2])
