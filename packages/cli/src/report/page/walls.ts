/** The box round the 3D view: its walls, ticks and labels. */
import * as THREE from "three";
import type { Interval, ReportData, Volume } from "../data.ts";
import { roundStep } from "../numbers.ts";
import { AXIS_NAMES, lengthNotation, PLOT_STYLE } from "./axes.ts";
import { element } from "./dom.ts";
import { type Stage, texture } from "./models.ts";
import type { Framing } from "./viewer.ts";

/** Two ways to stand the box up, each with the edges that then face the camera and carry ticks. */
const STANCES = {
  z: {
    up: [0, 0, 1],
    from: [0.42, -0.8, 0.42],
    edges: [
      [0, -1, -1],
      [1, 0, -1],
      [-1, -1, 0],
    ],
  },
  y: {
    up: [0, 1, 0],
    from: [0.36, 0.27, 0.89],
    edges: [
      [0, -1, 1],
      [-1, 0, 1],
      [1, -1, 0],
    ],
  },
};

/** z is up, unless an inclusion is flat in z, as scans often are: then it shows its broad face. */
function stanceOf({ axes, closeUp, regions, open }: Volume): (typeof STANCES)["z"] {
  const [x, y, z] = closeUp.map(([low, high]) => high - low);
  const isLayer = closeUp[1][0] === axes[1][0] && closeUp[1][1] === axes[1].at(-1);
  return z < 0.8 * Math.min(x, y) && !isLayer && !regions[open].isVoid ? STANCES.y : STANCES.z;
}

const LABEL_PIXELS = 48;

function label(text: string, position: THREE.Vector3): THREE.Sprite {
  const canvas = element("canvas", {
    width: 0.7 * LABEL_PIXELS * text.length,
    height: 1.5 * LABEL_PIXELS,
  });
  const pen = canvas.getContext("2d");
  if (pen) {
    pen.font = `${LABEL_PIXELS}px ${PLOT_STYLE.fontFamily}`;
    pen.fillStyle = PLOT_STYLE.color;
    pen.textAlign = "center";
    pen.fillText(text, canvas.width / 2, LABEL_PIXELS);
  }
  const sprite = new THREE.Sprite(
    new THREE.SpriteMaterial({ map: texture(canvas), sizeAttenuation: false }),
  );
  sprite.position.copy(position);
  sprite.scale.set(canvas.width, canvas.height, 1).multiplyScalar(0.0155 / canvas.height);
  return sprite;
}

/** The three walls behind the subject, whichever way it is turned, each with a thin border. */
function farWalls(box: THREE.Box3): THREE.Mesh {
  const side = 512;
  const canvas = element("canvas", { width: side, height: side });
  const pen = canvas.getContext("2d");
  if (pen) {
    pen.fillStyle = "#f7f8fa";
    pen.strokeStyle = "#b9c0ca";
    pen.lineWidth = 3;
    pen.fillRect(0, 0, side, side);
    pen.strokeRect(0, 0, side, side);
  }
  const geometry = new THREE.BoxGeometry(
    ...box.getSize(new THREE.Vector3()).multiplyScalar(1.004).toArray(),
  );
  return new THREE.Mesh(
    geometry,
    new THREE.MeshBasicMaterial({ map: texture(canvas), side: THREE.BackSide, depthWrite: false }),
  );
}

/** Multiples of a step, clear of the corners, where those of two axes would collide. */
function ticksOf([low, high]: Interval, step: number): number[] {
  const margin = 0.07 * (high - low);
  const [first, last] = [Math.ceil((low + margin) / step), Math.floor((high - margin) / step)];
  return Array.from({ length: last - first + 1 }, (_, index) => (first + index) * step);
}

/** The box, and a view that takes in all of it. */
export function boxModel(
  { box, place }: Stage,
  data: ReportData,
): { model: THREE.Group; framing: Framing } {
  const { up, from, edges } = stanceOf(data.volume);
  const lengths = lengthNotation(data);
  const { closeUp } = data.volume;
  const step = roundStep(0.43 * Math.max(...closeUp.map(([low, high]) => high - low)));
  const parts = edges.flatMap((signs, axis) => {
    const outward = new THREE.Vector3(...signs);
    const at = (along: number, away: number): THREE.Vector3 =>
      outward.clone().multiply(box.max).setComponent(axis, along).addScaledVector(outward, away);
    const ticks = ticksOf(closeUp[axis], step);
    const marks = ticks.flatMap((tick) => [0, 0.012].map((away) => at(place(tick, axis), away)));
    return [
      new THREE.LineSegments(
        new THREE.BufferGeometry().setFromPoints(marks),
        new THREE.LineBasicMaterial({ color: PLOT_STYLE.color }),
      ),
      ...ticks.map((tick) => label(lengths.tick(tick), at(place(tick, axis), 0.055))),
      label(lengths.label(AXIS_NAMES[axis]), at(0, 0.15)),
    ];
  });
  const corners = Array.from({ length: 8 }, (_, corner) =>
    new THREE.Vector3(...[1, 2, 4].map((bit) => (corner & bit ? 1 : -1))).multiply(box.max),
  );
  const landmarks = [...corners, ...parts.map((part) => part.position)];
  return {
    model: new THREE.Group().add(Object.assign(farWalls(box), { renderOrder: -1 }), ...parts),
    framing: { up: new THREE.Vector3(...up), from: new THREE.Vector3(...from), landmarks },
  };
}
