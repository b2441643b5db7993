# A dielectric sphere in a uniform electric field.
# u is the potential in volts, μ the relative permittivity, and lengths are in metres.

domain: { min: [-0.02, -0.02, -0.02], max: [0.02, 0.02, 0.02] }

constants:
  radius: 0.01
  field: 100 # V/m, along z, far from the sphere
  ceramic: 10
  air: 1

interface: sqrt(x^2 + y^2 + z^2) - radius

# There is no free charge, so no source and no jump. `exact` serves only to report the error.
inside:
  mu: ceramic
  f: 0
  exact: -field * z * 3 * air / (ceramic + 2 * air)

outside:
  mu: air
  f: 0
  exact: &dipole >-
    -field * z * (1 - (ceramic - air) / (ceramic + 2 * air) * radius^3 / (x^2 + y^2 + z^2)^1.5)

jump: { value: 0, flux: 0 }

# The walls carry the applied field and the sphere's dipole: the formula marked &dipole.
boundary: *dipole
