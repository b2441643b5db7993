import { InputError } from "../input/error.ts";

/** What the first page's description says of a whole stack. */
export interface Stack {
  readonly pages?: number;
  /** Those that it states, or for ImageJ takes from the page's resolution. */
  readonly sides?: readonly number[];
}

/** In metres. */
const OME_UNITS: Readonly<Record<string, number>> = {
  m: 1,
  cm: 1e-2,
  mm: 1e-3,
  nm: 1e-9,
  pm: 1e-12,
};
const MICROMETRE = 1e-6;

/** Reads ImageJ's fields, OME's XML or tifffile's JSON. The page has `area` pixels, whose sides are `pixel`. */
export function stackOf(text: string, pixel: readonly number[], area: number): Stack {
  if (text.startsWith("ImageJ=")) {
    const field = (name: string): number | undefined => numberIn(text, `^${name}=(.*)$`);
    refuseSeveral({
      channels: field("channels"),
      slices: field("slices"),
      frames: field("frames"),
    });
    return { pages: field("images"), sides: [...pixel, field("spacing") ?? pixel[0]] };
  }
  const [pixels] = /<(?:\w+:)?Pixels\s[^>]*>/.exec(text) ?? [];
  if (pixels) {
    const field = (name: string): number | undefined => numberIn(pixels, `\\s${name}="([^"]*)"`);
    refuseSeveral({ channels: field("SizeC"), slices: field("SizeZ"), frames: field("SizeT") });
    const units = [..."XYZ"].map(
      (axis) =>
        OME_UNITS[new RegExp(`Size${axis}Unit="(\\w+)"`).exec(pixels)?.[1] ?? ""] ?? MICROMETRE,
    );
    const sides = [..."XYZ"].map(
      (axis, i) => (field(`PhysicalSize${axis}`) ?? Number.NaN) * (units[i] / units[0]),
    );
    return { sides };
  }
  const [, sizes] = /^\{.*"shape": \[([\d, ]+)\]/.exec(text) ?? [];
  const pages = sizes?.split(",").reduce((all, size) => all * Number(size), 1 / area);
  return text.includes('"truncated": true') && pages ? { pages: Math.round(pages) } : {};
}

function numberIn(text: string, pattern: string): number | undefined {
  const [, found] = new RegExp(pattern, "m").exec(text) ?? [];
  return found === undefined ? undefined : Number(found);
}

function refuseSeveral(sizes: Record<string, number | undefined>): void {
  const axes = Object.keys(sizes).filter((name) => (sizes[name] ?? 1) > 1);
  if (axes.length > 1)
    throw new InputError(`the stack has both ${axes.join(" and ")}; save one volume of it`);
}
