/** In a plane the networks train in moments, and its corners keep them from ever finishing. */
export const HEATED_BLOCK = {
  domain: { min: [-1, -1], max: [1, 1] },
  regions: [
    { name: "plate" },
    { name: "block", shape: "max(abs(x) - 0.5, abs(y) - 0.3)", mu: 5, f: 1 },
  ],
};
