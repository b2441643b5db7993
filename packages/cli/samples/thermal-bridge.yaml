# A thermal bridge: an aluminium profile through a roof's insulation. It is case 2 of ISO 10211.
# u is the temperature in °C, μ the conductivity in W/(m K), and lengths are in metres.

# Two numbers a corner make a plane problem, whose flows are for a metre of depth.
domain: { min: [0, 0], max: [0.5, 0.0475] }

regions: # A later one covers earlier ones.
  - { name: insulation, mu: 0.029 }
  - { name: concrete, mu: 1.15, shape: { box: { min: [0, 0.0415], max: [0.5, 0.0475] } } }
  - { name: wood, mu: 0.12, shape: { box: { min: [0, 0.0365], max: [0.015, 0.0415] } } }
  - name: aluminium
    mu: 230
    shape:
      union:
        - box: { min: [0, 0], max: [0.5, 0.0015] } # the ceiling's sheet
        - box: { min: [0, 0], max: [0.0015, 0.0365] } # the web, which bridges the insulation
        - box: { min: [0, 0.035], max: [0.015, 0.0365] } # the flange

walls: # The standard gives surface resistances, in m² K/W.
  ymin: { transfer: 1 / 0.11, ambient: 20 } # indoors
  ymax: { transfer: 1 / 0.06, ambient: 0 } # outdoors
  others: insulated

outputs: # The standard's values are beside them. It allows 0.1 on each.
  loss: { flow: ymin } # 9.5 W/m
  coldest: { min: u, on: ymin } # 16.8, under the web, where damp would settle first
  roof: { at: [0, 0.0475] } # 7.1
