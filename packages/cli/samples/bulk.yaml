# Poisson's equation in a cube, with no interface.
# The baseline of the JAX-DIPS paper (arXiv:2210.14312).

domain: { min: [-1, -1, -1], max: [1, 1, 1] }

# With no interface, the whole box is outside. Given the exact solution, the source f and the
# values on the walls are derived from it, and the true error is reported.
outside:
  mu: 1
  exact: cos(x) * sin(y) * cos(z)

# The networks that --preset paper trains.
solver:
  paper: { depth: 5, width: 10, activation: celu }
