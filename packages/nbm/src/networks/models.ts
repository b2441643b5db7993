import { type Layer, type Random, type Tensor, tensor, treeMap } from "@jumpcut/autodiff";
import { type Box, boxCentre, byAxis, longestSide, type Vec3 } from "@jumpcut/geometry/internal";
import { type NetworkChoice, NO_NETWORK } from "../training/models/network.ts";
import { createModel, type Frame, type SideModel } from "../training/models/pair.ts";
import {
  type BallList,
  extendedStrengths,
  type SingularTerms,
} from "../training/models/singular.ts";
import type { Layout } from "./layout.ts";
import { isLaplacian, zoneOf } from "./parts.ts";
import type { Balls } from "./pieces.ts";
import { type Candidates, choosePoles, poleCandidates, type Residuals } from "./poles.ts";

const NETWORK = { model: "mlp", depth: 2, activation: "sin", frequency: 1.5 } as const;

/** How large one part's model is. */
export type Size = { readonly width: number; readonly poles: number; readonly degree: number };

/** A frame whose inputs span the part, with outputs still in the problem's units. */
function frameOf(extent: Box): Frame {
  return {
    centre: boxCentre(extent),
    scale: byAxis(() => longestSide(extent) / 2),
    offset: 0,
    amplitude: 1,
  };
}

/** Makes one part's model, and larger ones that go on from it. */
export class ModelMaker {
  private readonly candidates: Candidates[];

  constructor(
    private readonly layout: Layout,
    private readonly part: number,
    private readonly chosen: Partial<NetworkChoice>,
  ) {
    const { border, pieces } = layout.shapes[part];
    this.candidates = pieces.map((piece) => poleCandidates(layout.parts, part, border, piece));
  }

  first(size: Size, random: Random): SideModel {
    const { parts, shapes } = this.layout;
    const { pieces, reachesWalls, extent } = shapes[this.part];
    const [frame, zone] = [frameOf(extent), zoneOf(parts, this.part)];
    if (!zone || pieces.length === 0) return createModel(NO_NETWORK, frame, random);

    const terms: SingularTerms = {
      pieces: pieces.map(({ balls }) => (pieces.length > 1 ? listed(frame, balls) : [])),
      poles: [],
      cones: !isLaplacian(parts, zone),
      ...(parts.dimension === 2 && { plane: true }),
      ...(reachesWalls && {
        walls: { min: within(frame, parts.box.min), max: within(frame, parts.box.max) },
      }),
    };
    return this.create(size, frame, terms, random);
  }

  /** It computes what `model` does: new units feed no old one, and new terms have no strength. */
  larger(model: SideModel, size: Size, residuals: Residuals, random: Random): SideModel {
    if (!model.network.singular) return model;
    const fresh = this.create(size, model.frame, model.network.singular, random, residuals);
    const [layers, strengths] = model.parameters as [unknown, Tensor];
    const widened = treeMap(
      (wide, narrow) => {
        if (wide.size === narrow.size) return narrow;
        const [columns, kept] = [wide, narrow].map(({ shape }) => shape[shape.length - 1]);
        const old = narrow.data();
        const values = wide
          .data()
          .map((x, at) =>
            at % columns < kept ? (old[Math.floor(at / columns) * kept + (at % columns)] ?? 0) : x,
          );
        return tensor(values, { shape: wide.shape });
      },
      (fresh.parameters as unknown[])[0],
      layers,
    );
    const terms = fresh.network.singular as SingularTerms;
    const extended = extendedStrengths(strengths.data(), model.network.singular, terms);
    return { ...fresh, parameters: [widened, tensor(extended)] };
  }

  private create(
    size: Size,
    frame: Frame,
    terms: SingularTerms,
    random: Random,
    residuals?: Residuals,
  ): SideModel {
    const claims = this.layout.shapes[this.part].pieces.map(({ sites }) =>
      Math.sqrt(sites.length + 1),
    );
    const share = size.poles / (terms.cones ? 2 : 1) / claims.reduce((a, b) => a + b);
    const added = this.candidates.flatMap((candidates, piece) => {
      const own = terms.poles
        .flatMap((group) => (group.piece === piece ? group.balls : []))
        .filter((_, at) => at % 4 < 3);
      const taken = Float64Array.from(
        own,
        (x, at) => frame.centre[at % 3] + x * frame.scale[at % 3],
      );
      const room = Math.ceil(share * claims[piece]) - own.length / 3;
      const balls =
        room > own.length / 12
          ? listed(frame, choosePoles(candidates, room, taken, residuals))
          : [];
      return balls.length > 0 ? [{ piece, balls }] : [];
    });
    const singular = { ...terms, degree: size.degree, poles: [...terms.poles, ...added] };
    return createModel({ ...NETWORK, width: size.width, ...this.chosen, singular }, frame, random);
  }
}

function within({ centre, scale }: Frame, point: ArrayLike<number>): Vec3 {
  return byAxis((axis) => (point[axis] - centre[axis]) / scale[axis]);
}

function listed(frame: Frame, { centres, radii }: Balls): BallList {
  return [...radii].flatMap((radius, i) => [
    ...within(frame, centres.subarray(3 * i)),
    radius / frame.scale[0],
  ]);
}

/** Scales the output layer of a built-in network. A user's own model starts as it was made. */
export function withOutput(model: SideModel, factor: number): SideModel {
  if (model.network.model !== "mlp" && model.network.model !== "resnet") return model;
  const [layers, strengths] = model.parameters as [Layer[], unknown];
  const last = treeMap((x) => x.mul(factor), layers[layers.length - 1]);
  return { ...model, parameters: [layers.with(-1, last), strengths] };
}
