import * as THREE from "three";
import type { ReportData } from "../data.ts";
import { colorBar } from "./color-bar.ts";
import { colorMap } from "./colors.ts";
import { choice, div, element, toggle } from "./dom.ts";
import { figure } from "./figure.ts";
import {
  makeStage,
  paint,
  type SliceModel,
  sliceModel,
  streamlinesModel,
  surfaceModel,
} from "./models.ts";
import type { Cut } from "./raster.ts";
import { view } from "./viewer.ts";
import { boxModel } from "./walls.ts";

export interface SceneFigure {
  figure: HTMLElement;
  moveSlice(cut: Cut): void;
}

function caption({ surface, streamlines }: ReportData): string {
  return [
    surface
      ? "The interface, coloured by the solution on one side."
      : "No interface was found in the box.",
    streamlines.length > 0 ? "Lines follow ∇u." : "",
    "Drag to turn; scroll to zoom.",
  ].join(" ");
}

function buildScene(data: ReportData, canvas: HTMLCanvasElement): SceneFigure {
  const { volume, surface, streamlines } = data;
  const stage = makeStage(volume.closeUp);
  const layer = { ...volume.solution, range: volume.closeUpRange };
  const color = colorMap(layer.range);
  const { model, framing } = boxModel(stage, data);
  const scene = new THREE.Scene().add(model);
  const render = view(canvas, scene, framing);
  const controls: HTMLElement[] = [];

  if (surface) {
    const skin = surfaceModel(stage, surface);
    const showSide = (side: number): void => {
      const values = [surface.inside, surface.outside][side];
      paint(skin.geometry, (vertex) => color(values[vertex]));
      render();
    };
    showSide(1);
    scene.add(skin);
    controls.push(choice(["inside", "outside"], 1, showSide));
  }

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

  const cuts = volume.focus.map((index, axis) => ({ axis, index }));
  let slices: SliceModel[] = [];
  const showSlices = (on: boolean): void => {
    for (const { geometry, material } of slices)
      for (const part of [geometry, material, material.map]) part?.dispose();
    scene.remove(...slices);
    slices = on ? cuts.map((cut) => sliceModel(stage, volume, layer, cut)) : [];
    for (const slice of slices) scene.add(slice);
    render();
  };
  showSlices(!surface);
  controls.push(toggle("slices", !surface, showSlices));

  const body = div("scene", canvas, colorBar(layer));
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
