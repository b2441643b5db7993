# A star with an oscillating coefficient, ten times larger inside.
# From the JAX-DIPS paper (arXiv:2210.14312).

domain: { min: [-1, -1, -1], max: [1, 1, 1] }

constants:
  r0: 0.483

# A sphere whose radius ripples with the angle about the z axis. ">-" continues a formula over
# the indented lines that follow.
interface: >-
  sqrt(x^2 + y^2 + z^2) - r0 * (1 + ((x^2 + y^2) / (x^2 + y^2 + z^2))^2 * (
  0.1 * cos(3 * (atan2(y, x) - 0.5))
  - 0.1 * cos(4 * (atan2(y, x) - 1.8))
  + 0.15 * cos(7 * atan2(y, x))))

# The sources, the jumps and the values on the walls are derived from `exact`.
inside:
  mu: 10 * (1 + 0.2 * cos(2 * pi * (x + y)) * sin(2 * pi * (x - y)) * cos(z))
  exact: sin(2 * x) * cos(2 * y) * exp(z)

outside:
  mu: 1
  exact: >-
    (16 * ((y - x) / 3)^5 - 20 * ((y - x) / 3)^3 + 5 * (y - x) / 3) * ln(x + y + 3) * cos(z)

# The networks that --preset paper trains.
solver:
  paper: { depth: 1, width: 100 }
