export { valuesOf } from "./core/apply.ts";
export { wrap } from "./core/create.ts";
export { allocate } from "./core/dtype.ts";
export { treeFrom } from "./core/tree.ts";
export { MOST_PARAMETERS } from "./optimize/levenberg-marquardt.ts";
export { dot } from "./optimize/vector.ts";
export { availableThreads } from "./runtime/pool.ts";
