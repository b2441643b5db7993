"""The race's problems as CAD solids for gmsh. They mirror problems.ts and the heat sink sample."""

from dataclasses import dataclass
from typing import Callable

import gmsh

occ = gmsh.model.occ
INNER, OUTER = 1, 2


@dataclass(frozen=True)
class Shape:
    # Adds the two solids, and returns the outer and the inner one.
    build: Callable[[], tuple]
    # Formulas for the distances to what the mesh is graded towards.
    distances: tuple
    is_curved: bool = False
    mu: float = 1
    f: float = 0
    # The walls are held at field · x.
    field: float = 0


def in_cube(solid):
    return occ.addBox(-1, -1, -1, 2, 2, 2), solid


def ellipsoid():
    ball = occ.addSphere(0, 0, 0, 1)
    occ.dilate([(3, ball)], 0, 0, 0, 0.6, 0.4, 0.3)
    return in_cube(ball)


def heat_sink():
    """In millimetres, as gmsh's tolerances expect."""
    base = occ.addBox(0, 0, 0, 40, 40, 4)
    fins = [(3, occ.addBox(5.5 * i, 0, 4, 1.5, 40, 21)) for i in range(8)]
    (sink,), _ = occ.fuse([(3, base)], fins)
    return sink[1], occ.addBox(15, 15, -1, 10, 10, 1)


def edge_distances(centre, half):
    """To the edges of a box that run along each axis."""
    beyond = [f"(abs({name} - ({c})) - {h})" for name, c, h in zip("xyz", centre, half)]
    return tuple(
        "sqrt({})".format(
            " + ".join(
                f"(({d} + abs({d})) / 2)^2" if axis == along else f"{d}^2"
                for axis, d in enumerate(beyond)
            )
        )
        for along in range(3)
    )


SHAPES = {
    "ellipsoid": Shape(
        ellipsoid,
        ("0.4 * abs(sqrt((x / 0.6)^2 + (y / 0.4)^2 + (z / 0.3)^2) - 1)",),
        is_curved=True,
        mu=10,
        f=10,
    ),
    "ring": Shape(
        lambda: in_cube(occ.addTorus(0, 0, 0, 0.5, 0.2)),
        ("abs(sqrt((sqrt(x^2 + y^2) - 0.5)^2 + z^2) - 0.2)",),
        is_curved=True,
        mu=100,
        field=1,
    ),
    "cube": Shape(
        lambda: in_cube(occ.addBox(-0.4, -0.3, -0.25, 1, 0.6, 0.4)),
        edge_distances((0.1, 0, -0.05), (0.5, 0.3, 0.2)),
        mu=50,
        f=10,
    ),
    "heat-sink": Shape(heat_sink, edge_distances((20, 20, -0.5), (5, 5, 0.5))),
}


def generate(shape, order, near, far, growth):
    """Meshes a shape with elements of size `near`, which grow with distance up to `far`."""
    gmsh.clear()
    outer, inner = shape.build()
    _, (outer_parts, inner_parts) = occ.fragment([(3, outer)], [(3, inner)])
    occ.synchronize()
    gmsh.model.addPhysicalGroup(3, [tag for _, tag in inner_parts], INNER)
    gmsh.model.addPhysicalGroup(3, [p[1] for p in outer_parts if p not in inner_parts], OUTER)

    if near < far:
        field = gmsh.model.mesh.field
        sizes = [field.add("MathEval") for _ in shape.distances]
        for size, distance in zip(sizes, shape.distances):
            field.setString(size, "F", f"{near} + {growth} * {distance}")
        least = field.add("Min")
        field.setNumbers(least, "FieldsList", sizes)
        field.setAsBackgroundMesh(least)
    gmsh.option.setNumber("Mesh.MeshSizeMax", far)
    gmsh.model.mesh.generate(3)
    if shape.is_curved and order > 1:
        # DOLFINx reads tetrahedra up to cubic ones.
        gmsh.model.mesh.setOrder(min(order, 3))


def start():
    gmsh.initialize()
    for name, value in {
        "General.Terminal": 0,
        "General.NumThreads": 1,
        "Mesh.MeshSizeExtendFromBoundary": 0,
        "Mesh.MeshSizeFromPoints": 0,
        # The default of 1e-9 spends most of a coarse mesh's time on dividing its edges.
        "Mesh.LcIntegrationPrecision": 1e-3,
    }.items():
        gmsh.option.setNumber(name, value)
