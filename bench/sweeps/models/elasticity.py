"""Linear elasticity on ten-node tetrahedra with straight sides."""

import numpy as np
import scipy.sparse as sp

from ..job import Array, Sparse

EDGES = [(0, 1), (1, 2), (0, 2), (0, 3), (1, 3), (2, 3)]  # the order of C3D10 and VTK

# 420 times the mean of a product of two shape functions, by the numbers of corners that the
# one, the other and both belong to.
MASS = {
    (1, 1, 1): 6,
    (1, 1, 0): 1,
    (1, 2, 1): -4,
    (1, 2, 0): -6,
    (2, 2, 2): 32,
    (2, 2, 1): 16,
    (2, 2, 0): 8,
}


def stiffness_and_mass(
    points: Array, tets: Array, young: float, poisson: float, density: float
) -> tuple[Sparse, Sparse]:
    jacobian = points[tets[:, 1:4]] - points[tets[:, :1]]
    volume = abs(np.linalg.det(jacobian)) / 6
    g = np.linalg.inv(jacobian).transpose(0, 2, 1)
    g = np.concatenate([-g.sum(1, keepdims=True), g], 1)  # gradients of the barycentric coordinates
    b = (shape_derivatives().reshape(40, 4) @ g).reshape(-1, 4, 30)
    products = (b.transpose(0, 2, 1) @ b * (volume / 4)[:, None, None]).reshape(-1, 10, 3, 10, 3)
    lame, shear = young * poisson / (1 + poisson) / (1 - 2 * poisson), young / 2 / (1 + poisson)
    k = lame * products + shear * products.transpose(0, 1, 4, 3, 2)
    laplace = np.einsum("eaibi->eab", products)
    for i in range(3):
        k[:, :, i, :, i] += shear * laplace
    stiffness = assemble(k, (3 * tets[:, :, None] + np.arange(3)).reshape(-1, 30), 3 * len(points))
    mass = assemble(density * volume[:, None, None] * unit_mass(), tets, len(points))
    return sp.csr_array(stiffness), sp.csr_array(sp.kron(mass, sp.eye(3), format="csr"))


def shape_derivatives() -> Array:
    """At each of four Gauss points, of each shape function, by each barycentric coordinate."""
    a = (5 - 5**0.5) / 20
    derivatives = np.zeros((4, 10, 4))
    for q, point in enumerate(a + (1 - 4 * a) * np.eye(4)):
        derivatives[q, :4] = np.diag(4 * point - 1)
        for e, (i, j) in enumerate(EDGES):
            derivatives[q, 4 + e, i], derivatives[q, 4 + e, j] = 4 * point[j], 4 * point[i]
    return derivatives


def unit_mass() -> Array:
    def entry(s: set[int], t: set[int]) -> float:
        return MASS[min(len(s), len(t)), max(len(s), len(t)), len(s & t)] / 420

    corners = [{i} for i in range(4)] + [set(edge) for edge in EDGES]
    return np.array([[entry(s, t) for s in corners] for t in corners])


def assemble(elements: Array, unknowns: Array, n: int) -> Sparse:
    width = unknowns.shape[1]
    where = np.repeat(unknowns, width, 1).ravel(), np.tile(unknowns, width).ravel()
    matrix = sp.csr_array((elements.ravel(), where), shape=(n, n))
    return (matrix + matrix.T) / 2
