# A sphere with variable coefficients, and jumps in both value and flux.
# From the JAX-DIPS paper (arXiv:2210.14312).
#
#   k u − ∇·(μ ∇u) = f     on each side of the interface

domain: { min: [-1, -1, -1], max: [1, 1, 1] }

# Any formula that is negative inside and positive outside, or { mesh: part.stl }.
interface: sqrt(x^2 + y^2 + z^2) - 0.5

inside:
  mu: y^2 * ln(x + 2) + 4
  exact: exp(z)

outside:
  mu: exp(-z)
  exact: cos(x) * sin(y)

# The sources, the jumps and the values on the walls are derived from `exact`. For a problem of
# your own, delete both `exact` lines and state what is not zero: `f` and `k` on each side, and
#
# jump:
#   value: 0          # u outside − u inside
#   flux: 0.5 * nz    # μ ∂u/∂n outside − inside; (nx, ny, nz) is the outward normal
# boundary: x * y     # u on the walls

# The networks that --preset paper trains.
solver:
  paper: { depth: 5, width: 10 }
