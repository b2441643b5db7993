# A pocket of air in a concrete slab, to be found from the temperature of the slab's surface.
# u is the temperature in °C, μ the conductivity in W/(m K), and lengths are in metres.
#
# "jumpcut init hidden-flaw" also writes the readings, hidden-flaw.csv. Then:
#   jumpcut fit hidden-flaw.yaml --unknowns across,depth,radius --observations hidden-flaw.csv

# A section through the slab, which is heated from below. Its surface is y = 0.
domain: { min: [0, -0.2], max: [0.6, 0] }

# First guesses. The readings were simulated with 0.37, 0.07 and 0.03, and noise was added.
parameters:
  across: 0.3
  depth: 0.1
  radius: 0.02

regions:
  - { name: concrete, mu: 1.7 }
  - { name: flaw, shape: "hypot(x - across, y + depth) - radius", mu: 0.04 }

walls:
  ymin: { value: 60 }
  ymax: { transfer: 12, ambient: 20 }
  x: insulated

outputs:
  heating: { flow: ymin } # W for a metre of the slab's length
