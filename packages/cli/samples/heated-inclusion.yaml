# A heated copper bead in epoxy, which conducts a thousand times less.
# u is the rise in temperature in kelvin, μ the conductivity in W/(m K), and lengths are in metres.

domain: { min: [-0.01, -0.01, -0.01], max: [0.01, 0.01, 0.01] }

constants:
  radius: 0.004
  heating: 1e6 # W/m³
  copper: 400
  epoxy: 0.4

interface: sqrt(x^2 + y^2 + z^2) - radius

# `exact` serves only to report the error.
inside:
  mu: copper
  f: heating
  exact: heating * (radius^2 / (3 * epoxy) + (radius^2 - x^2 - y^2 - z^2) / (6 * copper))

outside:
  mu: epoxy
  f: 0
  exact: &unbounded heating * radius^3 / (3 * epoxy * sqrt(x^2 + y^2 + z^2))

# Perfect thermal contact.
jump: { value: 0, flux: 0 }

# The walls are as warm as they would be in an endless block: the formula marked &unbounded.
boundary: *unbounded
