# A wire in a plastic sleeve: a thicker sleeve first cools it, and only then keeps it warm.
# u is the temperature in °C, μ the conductivity in W/(m K), and lengths are in metres.
#
# For every sleeve and every breeze at once:
#   jumpcut solve sleeved-wire --over sleeve=0.002:0.01 --over transfer=10:100

domain: { min: [-0.012, -0.012], max: [0.012, 0.012] }

parameters:
  sleeve: 0.004 # its outer radius
  transfer: 25 # W/(m² K), to the air

constants:
  r: hypot(x, y)
  core: 0.001 # the wire's radius
  heat: 10 # W/m

regions: # A later one covers earlier ones.
  - { name: air, surface: { transfer: transfer, ambient: 20 } }
  - { name: plastic, shape: r - sleeve, mu: 0.2 }
  - { name: wire, shape: r - core, mu: 400, f: heat / (pi * core^2) }

outputs:
  # 20 + heat / 2π · (ln(sleeve / core) / 0.2 + 1 / (transfer · sleeve)), which is 46.95 here,
  # and least where sleeve = 0.2 / transfer.
  temperature: { mean: u, in: wire }
