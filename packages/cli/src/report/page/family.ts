import type { FamilyFigure, Layer, MemberSlice, ReportData } from "../data.ts";
import { extent } from "../packing.ts";
import { colorBar } from "./color-bar.ts";
import { div, element, responsive, table, toggle } from "./dom.ts";
import { figure } from "./figure.ts";
import { drawSlice } from "./slices.ts";

const ROOM = { height: 420, aspect: 25 };

/** A slider for each parameter, which moves a slice of the solution and a table of the outputs. */
export function familyFigure(data: ReportData, family: FamilyFigure): HTMLElement {
  const { sliders, members, axis } = family;
  const look = { closeUp: false, ownColors: false };
  const inputs = sliders.map(({ stops, start }) =>
    element("input", { type: "range", max: String(stops.length - 1), value: String(start) }),
  );
  const readings = sliders.map(() => element("output", {}));
  const member = (): MemberSlice =>
    members[sliders.reduce((at, { stops }, i) => at * stops.length + inputs[i].valueAsNumber, 0)];
  const layer = (): Layer => ({
    ...data.volume.solution,
    values: member().values,
    range: look.ownColors ? member().range : family.range,
  });

  const picture = responsive("slice", (width) => {
    const { axes, labels, depths, closeUp } = member();
    const whole = [extent(axes[0]), extent(axes[1]), extent(axes[2])] as const;
    const own = { ...data, volume: { ...data.volume, axes, labels, depths } };
    const shown = { region: look.closeUp ? closeUp : whole, mesh: false };
    return drawSlice(own, layer(), { axis, index: 0 }, shown, { width, ...ROOM });
  });
  const [bar, outputs] = [div(""), div("")];
  const describe = (): void => {
    sliders.forEach(({ stops }, i) => {
      readings[i].value = inputs[i].ariaValueText = stops[inputs[i].valueAsNumber].text;
    });
    outputs.replaceChildren(...outputTable(family, member()));
  };
  const update = (isRecoloured: boolean): void => {
    describe();
    picture.redraw();
    if (isRecoloured) bar.replaceChildren(colorBar(layer()));
  };
  for (const input of inputs) input.oninput = () => update(look.ownColors);
  describe();
  bar.append(colorBar(layer()));

  const button = (label: string, key: keyof typeof look): HTMLElement =>
    toggle(label, false, (on) => {
      look[key] = on;
      update(true);
    });
  const hasCloseUp = String(data.volume.closeUp) !== String(data.volume.axes.map(extent));
  const labelled = sliders.map(({ name }, i) =>
    element("label", {}, element("span", {}, name), inputs[i], readings[i]),
  );
  return figure({
    name: "family",
    title: "Family",
    controls: [
      ...(hasCloseUp ? [button("close-up", "closeUp")] : []),
      button("own colours", "ownColors"),
    ],
    body: div("plane", div("parameters", ...labelled), picture.host, bar, outputs),
    caption: `Each stop is a member of the family. The rest of this page shows the one with ${family.shown}.`,
  });
}

function outputTable({ sliders }: FamilyFigure, { outputs }: MemberSlice): HTMLElement[] {
  if (outputs.length === 0) return [];
  const head = ["output", "value", ...sliders.map(({ name }) => `derivative by ${name}`)];
  return [table([head, ...outputs])];
}
