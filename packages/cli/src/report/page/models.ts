/** The objects of the 3D view, in the problem's axes but moved and scaled to about unit size. */
import * as THREE from "three";
import { mergeGeometries } from "three/addons/utils/BufferGeometryUtils.js";
import {
  type Interval,
  type Layer,
  type Patch,
  planeAxes,
  type Streamline,
  type Triple,
  type Volume,
} from "../data.ts";

import type { Rgb } from "./colors.ts";

import type { Cut } from "./raster.ts";
import { sliceCanvas } from "./slices.ts";

/** The close-up's box in the scene. Scaling in float64 first keeps far-off, tiny boxes exact. */
export interface Stage {
  box: THREE.Box3;
  place(coordinate: number, axis: number): number;
}

export function makeStage(ends: Triple<Interval>): Stage {
  const radius = Math.hypot(...ends.map(([low, high]) => high - low)) / 2;
  const place = (coordinate: number, axis: number): number =>
    (coordinate - (ends[axis][0] + ends[axis][1]) / 2) / radius;
  const corner = new THREE.Vector3(...ends.map(([, high], axis) => place(high, axis)));
  return { box: new THREE.Box3(corner.clone().negate(), corner), place };
}

function positions(stage: Stage, columns: Triple<Float64Array>): THREE.Vector3[] {
  return Array.from(
    columns[0],
    (_, i) => new THREE.Vector3(...columns.map((column, axis) => stage.place(column[i], axis))),
  );
}

/** Colours each vertex of a geometry. */
export function paint(geometry: THREE.BufferGeometry, colorAt: (vertex: number) => Rgb): void {
  const colors = new Float32Array(3 * geometry.getAttribute("position").count);
  const linear = new THREE.Color();
  for (let vertex = 0; 3 * vertex < colors.length; vertex++) {
    const [red, green, blue] = colorAt(vertex);
    linear.setRGB(red / 255, green / 255, blue / 255, THREE.SRGBColorSpace);
    linear.toArray(colors, 3 * vertex);
  }
  geometry.setAttribute("color", new THREE.BufferAttribute(colors, 3));
}

/** Averages each normal with its neighbours': thin triangles would leave the surface mottled. */
function smoothNormals(geometry: THREE.BufferGeometry, triangles: Uint32Array): void {
  const normals = geometry.getAttribute("normal").array;
  const rough = normals.slice();
  triangles.forEach((vertex, corner) => {
    const neighbour = triangles[corner % 3 === 2 ? corner - 2 : corner + 1];
    for (let axis = 0; axis < 3; axis++) normals[3 * vertex + axis] += rough[3 * neighbour + axis];
  });
  geometry.normalizeNormals();
}

/** A border, not yet painted. */
export function patchModel(stage: Stage, { vertices, triangles, smooth }: Patch): THREE.Mesh {
  const geometry = new THREE.BufferGeometry().setFromPoints(positions(stage, vertices));
  geometry.setIndex(new THREE.BufferAttribute(triangles, 1));
  geometry.computeVertexNormals();
  if (smooth) smoothNormals(geometry, triangles);
  const finish = { vertexColors: true, side: THREE.DoubleSide, specular: 0x1c1c1c, shininess: 45 };
  return new THREE.Mesh(geometry, new THREE.MeshPhongMaterial({ ...finish, flatShading: !smooth }));
}

const TUBE_RADIUS = 0.0021;

/** A tube with a cone halfway along, which points up the gradient. */
function arrow(points: THREE.Vector3[]): THREE.BufferGeometry[] {
  const path = new THREE.CatmullRomCurve3(points);
  const turn = new THREE.Quaternion().setFromUnitVectors(
    new THREE.Vector3(0, 1, 0),
    path.getTangent(0.5),
  );
  return [
    new THREE.TubeGeometry(path, points.length, TUBE_RADIUS, 6),
    new THREE.ConeGeometry(3.8 * TUBE_RADIUS, 14 * TUBE_RADIUS, 10)
      .applyQuaternion(turn)
      .translate(...path.getPoint(0.5).toArray()),
  ];
}

export function streamlinesModel(stage: Stage, lines: Streamline[], color: string): THREE.Mesh {
  const geometry = mergeGeometries(lines.flatMap((line) => arrow(positions(stage, line))));
  return new THREE.Mesh(geometry, new THREE.MeshLambertMaterial({ color }));
}

export function texture(canvas: HTMLCanvasElement): THREE.Texture {
  return Object.assign(new THREE.CanvasTexture(canvas), {
    colorSpace: THREE.SRGBColorSpace,
    anisotropy: 4,
  });
}

export type SliceModel = THREE.Mesh<THREE.BufferGeometry, THREE.MeshBasicMaterial>;

/** A slice of the solution, standing where it was cut. */
export function sliceModel(stage: Stage, volume: Volume, layer: Layer, cut: Cut): SliceModel {
  const [across, up] = planeAxes(cut.axis);
  const size = stage.box.getSize(new THREE.Vector3()).toArray();
  const unit = (axis: number): THREE.Vector3 => new THREE.Vector3().setComponent(axis, 1);
  const offset = stage.place(volume.axes[cut.axis][cut.index], cut.axis);
  const geometry = new THREE.PlaneGeometry(size[across], size[up]).applyMatrix4(
    new THREE.Matrix4()
      .makeBasis(unit(across), unit(up), unit(cut.axis))
      .setPosition(unit(cut.axis).multiplyScalar(offset)),
  );
  const [width, height] = [size[across], size[up]].map((length) => Math.max(32, 360 * length));
  const map = texture(sliceCanvas(volume, layer, cut, { region: volume.closeUp, width, height }));
  // A slight shade tells the three planes apart where their colours meet.
  const color = ["#dcdcdc", "#efefef", "#ffffff"][cut.axis];
  return new THREE.Mesh(
    geometry,
    new THREE.MeshBasicMaterial({ map, color, side: THREE.DoubleSide }),
  );
}
