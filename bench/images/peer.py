"""The seven-point system of bench/images.ts, by PETSc. The clock leaves out building the matrix."""

import json
import resource
import sys
import time

import numpy as np
import scipy.sparse as sparse
from petsc4py import PETSc

nx, ny, nz = map(int, sys.argv[2:5])
pores = np.fromfile(sys.argv[1], np.uint8).reshape(nz, ny, nx) > 0
count = int(pores.sum())
nodes = np.full(pores.shape, -1, np.int32)
nodes[pores] = np.arange(count, dtype=np.int32)


def links(axis):
    along = np.moveaxis(nodes, axis, 0)
    both = (along[:-1] >= 0) & (along[1:] >= 0)
    return along[:-1][both], along[1:][both]


lower, upper = (np.concatenate(ends) for ends in zip(*map(links, range(3))))
first, last = (np.bincount(page[page >= 0], minlength=count) for page in (nodes[0], nodes[-1]))
joins = sparse.csr_matrix((np.ones(len(lower)), (lower, upper)), shape=(count, count))
joins = joins + joins.T
system = (sparse.diags(np.ravel(joins.sum(1)) + 2 * (first + last)) - joins).tocsr()
system.sort_indices()
# As there, the unknown is u less the coordinate.
heights = np.nonzero(pores)[0] + 0.5
loads = 2 * nz * last - system @ heights
del lower, upper, joins

matrix = PETSc.Mat().createAIJ(size=system.shape, csr=(system.indptr, system.indices, system.data))
b, x = PETSc.Vec().createWithArray(loads), matrix.createVecRight()
# Sparser coarse levels than PETSc's defaults, which are made for a plane.
options = PETSc.Options()
tuned = dict(coarsen_type="HMIS", interp_type="ext+i", P_max=4, agg_nl=1, strong_threshold=0.25)
for name, value in tuned.items() if sys.argv[6] == "tuned" else []:
    options["pc_hypre_boomeramg_" + name] = value
solver = PETSc.KSP().create()
solver.setOperators(matrix)
solver.setType("cg")
solver.getPC().setType("hypre")
solver.setNormType(PETSc.KSP.NormType.UNPRECONDITIONED)
solver.setTolerances(rtol=float(sys.argv[5]))
solver.setFromOptions()
start = time.process_time()
solver.solve(b, x)
seconds = time.process_time() - start

print(json.dumps({
    "seconds": seconds,
    "iterations": solver.getIterationNumber(),
    "residual": np.linalg.norm(loads - system @ x.array) / np.linalg.norm(loads),
    "conductivity": 2 * first @ (x.array + heights) / (nx * ny),
    "megabytes": resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024,
}))
