# A chip under a finned aluminium heat sink, read from an STL file, with paste and moving air.
# u is the temperature in °C, μ the conductivity in W/(m K), and lengths are in metres.

domain: { min: [-0.005, -0.005, -0.001], max: [0.045, 0.045, 0.03] }

parameters:
  power: 10 # W
  paste: 2e-5 # m² K/W
  transfer: 25 # W/(m² K), to the air
  scale: 0.001 # the file is in mm

regions: # A later one covers earlier ones. The air is not solved: it only cools what it touches.
  - { name: air, surface: { transfer: transfer, ambient: 20 } }
  - { name: sink, shape: { mesh: heat-sink.stl, scale: scale }, mu: 200 } # 40 × 40 × 25 mm
  - name: chip
    shape: { box: { min: [0.015, 0.015, -0.001], max: [0.025, 0.025, 0] } }
    mu: 130 # silicon
    f: power / 1e-7 # over its volume

contacts:
  - { between: [chip, sink], resistance: paste }

walls: { others: insulated } # Only the chip touches one: the board that it sits on.

outputs:
  hottest: { max: u, in: chip } # 48.006, by cubic finite elements on a graded mesh
  cooling: { flow: air } # −10: all the power
