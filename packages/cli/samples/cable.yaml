# A power cable buried a metre deep: how hot does its current make it?
# u is the temperature in °C, μ the conductivity in W/(m K), and lengths are in metres.

# A section across the cable, so flows are for a metre of its length. The ground's surface is y = 0.
domain: { min: [-20, -20], max: [20, 0] }

parameters:
  current: 600 # A
  soil: 1 # W/(m K); dry sand has less than half of this

constants:
  r: hypot(x, y + 1)
  core: 0.009 # the conductor's radius
  resistivity: 2.1e-8 # Ω m, of warm copper

regions: # A later one covers earlier ones.
  - { name: ground, mu: soil }
  - { name: sheath, shape: r - 0.02, mu: 0.2 } # PVC
  - { name: insulation, shape: r - 0.017, mu: 0.286 } # cross-linked polyethylene
  - { name: conductor, shape: r - core, mu: 400, f: resistivity * (current / (pi * core^2))^2 }

walls: { others: { value: 15 } }

outputs:
  # 51.1 in endless ground: Kennelly's formula for the soil, and a logarithm for each layer.
  hottest: { max: u, in: conductor }
  jacket: { mean: u, in: sheath }
