# Eight separate five-pointed stars, one in each corner of the box.

domain: { min: [-1, -1, -1], max: [1, 1, 1] }

constants:
  c: 0.48 # the centres are at (±c, ±c, ±c)
  r0: 0.28

# abs() mirrors one star into all eight corners. Unlike shapes join with min(first, second).
interface: >-
  sqrt((abs(x) - c)^2 + (abs(y) - c)^2 + (abs(z) - c)^2) - r0 * (1 + 0.25
  * cos(5 * atan2(abs(y) - c, abs(x) - c))
  * (((abs(x) - c)^2 + (abs(y) - c)^2) / ((abs(x) - c)^2 + (abs(y) - c)^2 + (abs(z) - c)^2))^2)

# The sources, the jumps and the values on the walls are derived from `exact`.
inside:
  mu: 5 + x * y
  exact: sin(2 * x) * cos(2 * y) * exp(z)

outside:
  mu: 1
  exact: cos(x) * sin(y) * cos(z) + x * z
