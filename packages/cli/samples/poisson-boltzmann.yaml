# A charge at the centre of a sphere in salt water (linear Poisson–Boltzmann).
# From the JAX-DIPS paper (arXiv:2210.14312), with the charge scaled so that |u| stays below 1.
#
# Inside, u is the potential less the charge's own field, g = omega / (4π muInside r). That takes
# the singularity out, and leaves g and its flux as the jumps.

domain: { min: [-2.5, -2.5, -2.5], max: [2.5, 2.5, 2.5] }

constants:
  omega: 24 # the charge
  sigma: 1 # the radius
  kappa: 1.0299e-3 # the inverse Debye length
  muInside: 2
  muOutside: 80

interface: sqrt(x^2 + y^2 + z^2) - sigma

inside:
  mu: muInside
  f: 0
  exact: omega / (4 * pi * sigma) * (1 / (muOutside * (1 + kappa * sigma)) - 1 / muInside)

outside:
  mu: muOutside
  k: muOutside * kappa^2
  f: 0
  exact: &screened >-
    omega / (4 * pi * muOutside * (1 + kappa * sigma))
    * exp(kappa * (sigma - sqrt(x^2 + y^2 + z^2))) / sqrt(x^2 + y^2 + z^2)

jump:
  value: omega / (4 * pi * muInside * sqrt(x^2 + y^2 + z^2))
  flux: -omega / (4 * pi) * (x * nx + y * ny + z * nz) / (x^2 + y^2 + z^2)^1.5

# YAML repeats the formula that is marked &screened.
boundary: *screened

# The networks that --preset paper trains.
solver:
  paper:
    inside: { depth: 1, width: 1, activation: tanh }
    outside: { depth: 2, width: 10, activation: celu }
