packages:
  - packages/*
  - test

# gpu.js needs neither its native OpenGL binding nor the old webgpu that it pins: 121 MB less.
ignoredOptionalDependencies:
  - gl
overrides:
  gpu.js>webgpu: "-"
autoInstallPeers: false
