import { execFileSync, spawnSync } from "node:child_process";
import { mkdirSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { isolated } from "../support/measure.ts";
import type { Case, Timing } from "./cases.ts";

interface Peer {
  readonly name: string;
  time(task: Case): Timing;
}

const PACKAGES = {
  "@jax-js/jax": "0.1.25",
  "@tensorflow/tfjs": "4.22.0",
  "@tensorflow/tfjs-backend-wasm": "4.22.0",
};

const here = (path: string): string => fileURLToPath(new URL(path, import.meta.url));

/** Debian's python3-torch belongs to Debian's own Python. Set PYTHON for another. */
export function pyTorch(): Peer {
  const python = process.env.PYTHON ?? "/usr/bin/python3";
  const probe = spawnSync(python, ["-c", "import torch; print(torch.__version__)"]);
  if (probe.status !== 0) {
    throw new Error(`${python} has no torch: apt install python3-torch libopenblas0-pthread`);
  }
  // Otherwise glibc returns its large temporaries to the system, and much of its time is page faults.
  const env = {
    ...process.env,
    MALLOC_TRIM_THRESHOLD_: `${2 ** 30}`,
    MALLOC_MMAP_THRESHOLD_: `${2 ** 25}`,
  };
  return {
    name: `PyTorch ${`${probe.stdout}`.trim()}`,
    time: (task) =>
      JSON.parse(`${execFileSync(python, [here("torch_peer.py"), JSON.stringify(task)], { env })}`),
  };
}

/** Installs jax-js and tfjs, which are too large for the workspace, into a cache folder. */
export function javaScriptPeers(dtype: Case["dtype"]): Peer[] {
  const folder = here("../../node_modules/.cache/jumpcut/peers/");
  mkdirSync(folder, { recursive: true });
  writeFileSync(`${folder}package.json`, JSON.stringify({ dependencies: PACKAGES }));
  const flags = ["--ignore-scripts", "--prefer-offline", "--no-audit", "--no-fund", "--silent"];
  execFileSync("npm", ["install", ...flags], { cwd: folder });
  const peer = (name: string, version: string): Peer => ({
    name: `${name} ${version}`,
    time: (task) =>
      isolated(new URL("js-peer.js", import.meta.url), [JSON.stringify(task), name, folder]),
  });
  const [jax, tfjs] = [
    peer("jax-js", PACKAGES["@jax-js/jax"]),
    peer("tfjs", PACKAGES["@tensorflow/tfjs"]),
  ];
  return dtype === "float32" ? [jax, tfjs] : [jax];
}
