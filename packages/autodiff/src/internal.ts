export { valuesOf } from "./core/apply.ts";
export { wrap } from "./core/create.ts";
export { treeFrom } from "./core/tree.ts";
export { availableThreads } from "./runtime/pool.ts";
