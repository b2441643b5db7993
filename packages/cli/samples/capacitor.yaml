# A capacitor of two round plates in open space, with the field that fringes round their rims.
# u is the potential in volts, μ the permittivity in pF/m, and lengths are in metres.

# x is the radius, and y runs along the axis. Flows are for the whole turn.
domain: { min: [0, -0.015], max: [0.025, 0.015], axisymmetric: true }

constants:
  vacuum: 8.8541878

parameters:
  relative: 4.4 # the permittivity of glass epoxy, over the vacuum's
  gap: 0.0016 # the board's thickness
  radius: 0.01 # of the plates

regions: # The plates are voids: only their surfaces count.
  - { name: air, mu: vacuum }
  - name: board
    shape: { box: { min: [0, -gap / 2], max: [0.012, gap / 2] } }
    mu: relative * vacuum
  - name: top
    shape: { box: { min: [0, gap / 2], max: [radius, gap / 2 + 0.0005] } }
    surface: { value: 0.5 }
  - name: bottom
    shape: { box: { min: [0, -gap / 2 - 0.0005], max: [radius, -gap / 2] } }
    surface: { value: -0.5 }

walls: { others: open } # The air goes on for ever.

outputs:
  # The charge at one volt, in pF. Without the fringe it would be μ · area / gap = 7.65.
  capacitance: { flow: top }
  # In pJ. It is half the capacitance, but for the little that lies beyond the box.
  energy: { integral: mu * (ux^2 + uy^2) / 2 }
