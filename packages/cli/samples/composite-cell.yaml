# The effective conductivity of a composite, from one periodic cell: ceramic beads in a resin.
# μ is the conductivity over the resin's, and lengths are in cells.

domain: { min: [0, 0, 0], max: [1, 1, 1] }

parameters:
  fraction: 0.3 # of the volume, in beads; they touch at 0.52
  contrast: 10

regions:
  - { name: resin, mu: 1 }
  - name: bead
    shape: hypot(x - 0.5, y - 0.5, z - 0.5) - cbrt(3 * fraction / (4 * pi))
    mu: contrast

# u rises by 1 from each cell to the next along x, so its mean gradient is 1.
walls: { x: { periodic: 1 }, y: periodic, z: periodic }

outputs:
  conductivity: { mean: mu * ux } # 1.887740, by Rayleigh's multipole series
