"""Values of a finite element function at any points, also in curved cells."""

import numpy as np
from dolfinx import geometry


def depth(reference):
    """The least barycentric coordinate, which is negative outside the cell."""
    return np.minimum(reference.min(axis=-1), 1 - reference.sum(axis=-1))


def cell_of(mesh, nodes, candidates, point):
    """DOLFINx's own search takes a curved cell for its convex hull, and so may pick its neighbour."""
    corners = mesh.geometry.x[nodes[candidates, :4]]
    edges = (corners[:, 1:] - corners[:, :1]).transpose(0, 2, 1)
    straight = depth(np.linalg.solve(edges, (point - corners[:, 0])[..., None])[..., 0])
    best, best_depth = None, -np.inf
    for cell in candidates[np.argsort(-straight)]:
        try:
            found = depth(mesh.geometry.cmap.pull_back(point[None], mesh.geometry.x[nodes[cell]]))[0]
        except RuntimeError:  # Newton's method found no preimage.
            continue
        if found > best_depth:
            best, best_depth = cell, found
        if found >= 0:
            break
    return best


def values_at(u, points):
    mesh = u.function_space.mesh
    nodes = mesh.geometry.dofmap.array.reshape(mesh.geometry.dofmap.num_nodes, -1)
    near = geometry.compute_collisions(geometry.BoundingBoxTree(mesh, 3, padding=0.01), points)
    cells = [cell_of(mesh, nodes, near.links(i), point) for i, point in enumerate(points)]
    return u.eval(points, cells)[:, 0]
