"""gmsh with DOLFINx: Lagrange elements, and conjugate gradients with BoomerAMG, on one core.

Reads a task as JSON and prints its result as JSON. The clock runs from the CAD solids to the
solution. It stops while forms are compiled, and does not count sampling the solution.
"""

import json
import sys
import time
from contextlib import contextmanager

import gmsh
import numpy as np
import scipy.sparse as sparse
import ufl
from dolfinx import fem
from dolfinx import mesh as meshes
from dolfinx.fem import petsc
from dolfinx.io import gmshio
from mpi4py import MPI
from petsc4py import PETSc

import shapes
from probe import values_at
from shapes import INNER, OUTER, SHAPES

# What hypre's manual advises in three dimensions.
BOOMERAMG = {"coarsen_type": "HMIS", "interp_type": "ext+i", "P_max": 4, "strong_threshold": 0.5}


class Clock:
    def __init__(self, now):
        self.now, self.start = now, now()

    def seconds(self):
        return self.now() - self.start

    @contextmanager
    def stopped(self):
        before = self.now()
        yield
        self.start += self.now() - before


def compiled(clock, *forms):
    with clock.stopped():
        flags = {"cffi_extra_compile_args": ["-O3", "-march=native"]}
        return [fem.form(form, jit_params=flags) for form in forms]


def solve_system(matrix, load, solution, tolerance):
    options = PETSc.Options()
    for name, value in BOOMERAMG.items():
        options[f"pc_hypre_boomeramg_{name}"] = value
    solver = PETSc.KSP().create(MPI.COMM_SELF)
    solver.setOperators(matrix)
    solver.setType("cg")
    solver.getPC().setType("hypre")
    solver.setTolerances(rtol=tolerance, max_it=300)
    solver.setFromOptions()
    solver.solve(load, solution)
    if solver.getConvergedReason() < 0:
        raise RuntimeError(f"conjugate gradients stopped for PETSc's reason {solver.getConvergedReason()}")


def solve_inclusion(shape, space, regions, clock, tolerance):
    """An inclusion in a cube with held walls."""
    mesh, order = space.mesh, space.ufl_element().degree()
    # Enough for curved cells too. Basix's rules of degree 3 and 7 have negative weights.
    degree = max(2 * order - 2, 1)
    dx = ufl.Measure("dx", mesh, subdomain_data=regions, metadata={"quadrature_degree": degree})
    u, v = ufl.TrialFunction(space), ufl.TestFunction(space)
    mu, f = fem.Constant(mesh, float(shape.mu)), fem.Constant(mesh, float(shape.f))
    energy = ufl.dot(ufl.grad(u), ufl.grad(v))
    stiffness, source = compiled(clock, mu * energy * dx(INNER) + energy * dx(OUTER), f * v * dx(INNER))

    mesh.topology.create_connectivity(2, 3)
    walls = fem.locate_dofs_topological(space, 2, meshes.exterior_facet_indices(mesh.topology))
    held = fem.Function(space)
    if shape.field:
        held.interpolate(lambda x: shape.field * x[0])
    conditions = [fem.dirichletbc(held, walls)]
    matrix = petsc.assemble_matrix(stiffness, conditions)
    matrix.assemble()
    load = petsc.assemble_vector(source)
    petsc.apply_lifting(load, [stiffness], [conditions])
    petsc.set_bc(load, conditions)
    solution = fem.Function(space)
    solve_system(matrix, load, solution.vector, tolerance)
    return matrix.size[0], lambda points: values_at(solution, points)


def solve_heat_sink(_, space, regions, clock, tolerance):
    """The chip and the sink each have their own unknowns, so that u jumps across the paste."""
    mesh = space.mesh
    # The sample's data, in millimetres.
    mu, transfer, paste, heating = {INNER: 0.13, OUTER: 0.2}, 25e-6, 20, 10 / 100
    contact = 3

    mesh.topology.create_connectivity(2, 3)
    links = mesh.topology.connectivity(2, 3)
    region_of = np.empty_like(regions.values)
    region_of[regions.indices] = regions.values
    first, last = (region_of[links.array[at]] for at in (links.offsets[:-1], links.offsets[1:] - 1))
    marks = np.where(np.diff(links.offsets) == 1, first, np.where(first != last, contact, 0))
    marks[meshes.locate_entities_boundary(mesh, 2, lambda x: x[2] < -0.999)] = 0
    marked = np.flatnonzero(marks).astype(np.int32)
    faces = meshes.meshtags(mesh, 2, marked, marks[marked].astype(np.int32))

    dx = ufl.Measure("dx", mesh, subdomain_data=regions)
    ds, dS = (ufl.Measure(kind, mesh, subdomain_data=faces) for kind in ("ds", "dS"))
    u, v = ufl.TrialFunction(space), ufl.TestFunction(space)
    energy = ufl.dot(ufl.grad(u), ufl.grad(v))
    *bilinear, source = compiled(
        clock,
        *(mu[part] * energy * dx(part) + transfer * u * v * ds(part) for part in (INNER, OUTER)),
        u("+") * v("+") / paste * dS(contact),
        heating * v * dx(INNER),
    )
    chip, sink, joint = (as_sparse(form) for form in bilinear)
    in_chip, in_sink = (np.flatnonzero(part.diagonal()) for part in (chip, sink))
    both = sparse.bmat([[chip + joint, -joint], [-joint, sink + joint]], "csr")
    kept = np.concatenate([in_chip, chip.shape[0] + in_sink])
    both = both[kept][:, kept]
    matrix = PETSc.Mat().createAIJ(both.shape, csr=(both.indptr, both.indices, both.data))
    solution, load = matrix.createVecs()
    load.array[: len(in_chip)] = petsc.assemble_vector(source).array[in_chip]
    solve_system(matrix, load, solution, tolerance)
    return len(kept), lambda _: np.array([solution.max()[1]])


def as_sparse(form):
    matrix = petsc.assemble_matrix(form)
    matrix.assemble()
    rows = sparse.csr_matrix(matrix.getValuesCSR()[::-1], shape=matrix.size)
    rows.eliminate_zeros()
    return rows


def run(name, setting, tolerance, now=time.perf_counter):
    """Returns the seconds, the unknowns, and a function from points to the values that are judged."""
    shape, clock = SHAPES[name], Clock(now)
    shapes.generate(shape, **setting)
    mesh, regions, _ = gmshio.model_to_mesh(gmsh.model, MPI.COMM_SELF, 0)
    space = fem.FunctionSpace(mesh, ("Lagrange", setting["order"]))
    solve = solve_heat_sink if name == "heat-sink" else solve_inclusion
    unknowns, sample = solve(shape, space, regions, clock, tolerance)
    return clock.seconds(), unknowns, sample


def main():
    """The quickest of four runs counts, or of those that begin within 20 seconds."""
    shapes.start()
    task = json.load(sys.stdin)
    runs = []
    while len(runs) < 4 and sum(one[0] for one in runs) < 20:
        runs.append(run(task["name"], task["setting"], task["tolerance"]))
    seconds, unknowns, sample = min(runs, key=lambda one: one[0])
    values = sample(np.reshape(task["points"], (-1, 3))).tolist()
    print(json.dumps({"seconds": seconds, "unknowns": unknowns, "values": values}))


if __name__ == "__main__":
    main()
