// Times one case in jax-js or tfjs, on WebAssembly. Arguments: the case as JSON, the peer's name,
// and the folder where it is installed. This is JavaScript as the peers' types are not installed.

import { createRequire } from "node:module";
import { join } from "node:path";
import { networkData, productData } from "./cases.ts";
import { medianTime } from "./clock.ts";

const [json, name, folder] = process.argv.slice(2);
const task = JSON.parse(json);
const load = createRequire(join(folder, "package.json"));

async function jaxJs() {
  // jax-js tests each array against this class, which Node 20 lacks.
  globalThis.Float16Array ??= class {};
  const { init, defaultDevice, jit, numpy: np, tree, valueAndGrad } = load("@jax-js/jax");
  await init("wasm");
  defaultDevice("wasm");
  const { dtype } = task;
  const make = (values, shape) =>
    np.array(dtype === "float32" ? Float32Array.from(values) : values, { shape, dtype });
  if ("size" in task) {
    const [a, b] = productData(task, make);
    const product = jit((x, y) => np.matmul(x, y));
    return () => product(a.ref, b.ref).dataSync()[0];
  }
  const { x, layers } = networkData(task, make);
  const apply = (all, points) =>
    all.reduce((h, { weights, bias }, i) => {
      const sums = np.matmul(h, weights).add(bias);
      return i < all.length - 1 ? np[task.activation](sums) : sums;
    }, points);
  const step = jit(valueAndGrad((all, points) => np.square(apply(all, points)).mean()));
  return () => {
    const [loss, gradient] = step(tree.ref(layers), x.ref);
    const read = gradient.map(({ weights, bias }) => [weights.dataSync(), bias.dataSync()]);
    return loss.dataSync()[0] + read[0][0][0];
  };
}

async function tfjs() {
  const tf = load("@tensorflow/tfjs");
  load("@tensorflow/tfjs-backend-wasm");
  await tf.setBackend("wasm");
  const make = (values, shape) => tf.tensor(Float32Array.from(values), shape);
  if ("size" in task) {
    const [a, b] = productData(task, make);
    return () => tf.tidy(() => tf.matMul(a, b).dataSync()[0]);
  }
  const { x, layers } = networkData(task, make);
  const step = tf.valueAndGrads((...all) => {
    let h = x;
    for (let i = 0; i < all.length; i += 2) {
      h = tf.add(tf.matMul(h, all[i]), all[i + 1]);
      if (i < all.length - 2) h = tf[task.activation](h);
    }
    return tf.mean(tf.square(h));
  });
  return () =>
    tf.tidy(() => {
      const { value, grads } = step(layers.flatMap(({ weights, bias }) => [weights, bias]));
      return value.dataSync()[0] + grads[0].dataSync()[0];
    });
}

const call = await { "jax-js": jaxJs, tfjs }[name]();
console.log(JSON.stringify({ check: call(), milliseconds: medianTime(call) }));
