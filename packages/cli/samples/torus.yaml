# A ring heater in a slab with cooled walls. No closed form is known.
# u is the rise in temperature in kelvin, μ the conductivity in W/(m K), and lengths are in metres.

domain: { min: [-0.05, -0.05, -0.03], max: [0.05, 0.05, 0.03] }

constants:
  ring: 0.025 # from the axis to the middle of the tube
  tube: 0.01 # the tube's radius

interface: sqrt((sqrt(x^2 + y^2) - ring)^2 + z^2) - tube

inside:
  mu: 15 # stainless steel
  f: 5e5 # W/m³

outside:
  mu: 1.5 # fireclay
  f: 0

# Perfect thermal contact.
jump: { value: 0, flux: 0 }

boundary: 0
