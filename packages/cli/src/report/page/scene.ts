import * as THREE from "three";
import type { ColorRange, Patch, ReportData } from "../data.ts";
import { extent } from "../packing.ts";
import { colorBar } from "./color-bar.ts";
import { colorMap } from "./colors.ts";
import { choice, div, element, toggle } from "./dom.ts";
import { figure } from "./figure.ts";
import {
  makeStage,
  paint,
  patchModel,
  type SliceModel,
  sliceModel,
  streamlinesModel,
} from "./models.ts";
import type { Cut } from "./raster.ts";
import { view } from "./viewer.ts";
import { boxModel } from "./walls.ts";

export interface SceneFigure {
  figure: HTMLElement;
  moveSlice(cut: Cut): void;
}

function caption({ volume, patches, streamlines }: ReportData): string {
  if (volume.flux)
    return "Lines follow the flux through the structure, and slices show its size. Drag to turn; scroll to zoom.";
  const subject = volume.regions[volume.open].isVoid
    ? "The surface, coloured by the solution."
    : "The interface, coloured by the solution on one side.";
  return [
    patches.length > 0 ? subject : "No interface was found in the box.",
    streamlines.length > 0 ? "Lines follow ∇u." : "",
    "Drag to turn; scroll to zoom.",
  ].join(" ");
}

/** A way to look at the patches: for each, the region whose values it shows, if it shows. */
interface Skin {
  name: string;
  range: ColorRange;
  regionOf(patch: Patch): number | undefined;
}

/** A material's own range, unless that is so narrow that the rounding of its values would show. */
function rangeOf(region: number, patches: Patch[], whole: ColorRange): ColorRange {
  const sides = patches.flatMap(({ sides }) => sides.filter((side) => side.region === region));
  const [least, greatest] = extent(sides.flatMap(({ values }) => extent(values)));
  const [low, high] = [Math.max(least, whole.low), Math.min(greatest, whole.high)];
  if (whole.diverging || high - low < (whole.high - whole.low) / 50) return whole;
  return { low, high, clippedLow: least < low, clippedHigh: greatest > high, diverging: false };
}

/** All that shows from outside, and then each material by itself. */
function skinsOf({ volume: { regions, open, closeUpRange, flux }, patches }: ReportData): Skin[] {
  const materials = [...new Set(patches.flatMap(({ sides }) => sides.map(({ region }) => region)))];
  const alone = materials
    .filter((region) => region !== open && materials.length > 1)
    .sort((a, b) => a - b)
    .map((region) => ({
      name: regions[region].name,
      range: rangeOf(region, patches, closeUpRange),
      regionOf: () => region,
    }));
  const name = regions[open].isVoid ? "all" : regions[open].name;
  return [{ name, range: flux?.range ?? closeUpRange, regionOf: ({ outer }) => outer }, ...alone];
}

function buildScene(data: ReportData, canvas: HTMLCanvasElement): SceneFigure {
  const { volume, patches, streamlines } = data;
  const stage = makeStage(volume.closeUp);
  const layer = { ...(volume.flux ?? volume.solution), range: volume.closeUpRange };
  const bar = div("");
  const { model, framing } = boxModel(stage, data);
  const scene = new THREE.Scene().add(model);
  const render = view(canvas, scene, framing);
  const controls: HTMLElement[] = [];

  let slices: SliceModel[] = [];
  const models = patches.map((patch) => patchModel(stage, patch));
  const skins = skinsOf(data);
  const showSkin = (chosen: number): void => {
    layer.range = skins[chosen].range;
    const color = colorMap(layer.range);
    bar.replaceChildren(colorBar(layer));
    if (slices.length > 0) showSlices(true);
    patches.forEach((patch, index) => {
      const side = patch.sides.find(({ region }) => region === skins[chosen].regionOf(patch));
      models[index].visible = side !== undefined;
      if (side) paint(models[index].geometry, (vertex) => color(side.values[vertex]));
    });
    render();
  };
  for (const skin of models) scene.add(skin);
  showSkin(0);
  if (skins.length > 1)
    controls.push(
      choice(
        skins.map(({ name }) => name),
        0,
        showSkin,
      ),
    );

  if (streamlines.length > 0) {
    // A colour that the map does not have keeps the lines apart from the surface behind them.
    const lines = streamlinesModel(
      stage,
      streamlines,
      layer.range.diverging ? "#4a5260" : "#f59a4a",
    );
    scene.add(lines);
    controls.push(
      toggle("lines", true, (on) => {
        lines.visible = on;
        render();
      }),
    );
  }

  // On the far walls, the slices hide none of the lines that cross an image.
  const start = volume.flux ? [0, volume.axes[1].length - 1, 0] : volume.focus;
  const cuts = start.map((index, axis) => ({ axis, index }));
  const showSlices = (on: boolean): void => {
    for (const { geometry, material } of slices)
      for (const part of [geometry, material, material.map]) part?.dispose();
    scene.remove(...slices);
    slices = on ? cuts.map((cut) => sliceModel(stage, volume, layer, cut)) : [];
    for (const slice of slices) scene.add(slice);
    render();
  };
  showSlices(patches.length === 0);
  controls.push(toggle("slices", patches.length === 0, showSlices));

  const body = div("scene", canvas, bar);
  return {
    figure: figure({ name: "scene", title: "Solution", controls, body, caption: caption(data) }),
    moveSlice(cut) {
      cuts[cut.axis] = cut;
      if (slices.length > 0) showSlices(true);
    },
  };
}

/** The 3D view, or a notice where the browser cannot draw one. */
export function sceneFigure(data: ReportData): SceneFigure {
  if (element("canvas", {}).getContext("webgl2")) {
    return buildScene(data, element("canvas", { role: "img", ariaLabel: caption(data) }));
  }
  const notice =
    "The 3D view needs WebGL 2, which this browser does not offer. The other figures work without it.";
  return { figure: div("notice", notice), moveSlice() {} };
}
