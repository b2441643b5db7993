import { interpolateRdBu, interpolateViridis } from "d3-scale-chromatic";
import type { ColorRange } from "../data.ts";

/** Red, green and blue, from 0 to 255. */
export type Rgb = readonly [number, number, number];

const SHADES = 256;

function parse(color: string): Rgb {
  const [red, green, blue] = color.startsWith("#")
    ? [1, 3, 5].map((start) => Number.parseInt(color.slice(start, start + 2), 16))
    : color.slice("rgb(".length, -1).split(",").map(Number);
  return [red, green, blue];
}

/** Viridis, or for a diverging range red below zero and blue above, as potentials are drawn. */
export function colorMap({ low, high, diverging }: ColorRange): (value: number) => Rgb {
  // The darkest red and blue are left out, so that a black outline shows on them.
  const interpolate = diverging
    ? (t: number) => interpolateRdBu(0.05 + 0.9 * t)
    : interpolateViridis;
  const shades = Array.from({ length: SHADES }, (_, i) => parse(interpolate(i / (SHADES - 1))));
  const perUnit = SHADES / (high - low);
  return (value) => shades[Math.max(0, Math.min(SHADES - 1, Math.floor((value - low) * perUnit)))];
}
