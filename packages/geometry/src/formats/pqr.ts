import type { Vec3 } from "../box.ts";
import { atPlace, InputError } from "../input/error.ts";
import { readBytes } from "../input/files.node.ts";
import { decodeText } from "../input/text.ts";

const MAX_MEGABYTES = 32;

/** Lengths are in Å, and the charge in elementary charges. */
export interface Atom {
  readonly centre: Vec3;
  readonly charge: number;
  readonly radius: number;
}

const RECORD = /^\s*(ATOM|HETATM)(?![a-z])/i;
const NUMBER = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i;

/** Reads a PQR file, which may be gzipped. Node only. */
export function readPqr(file: string): Atom[] {
  return atPlace({ file }, () => parsePqr(readBytes(file, MAX_MEGABYTES)));
}

/** Reads the ATOM and HETATM records of a PQR file. */
export function parsePqr(contents: Uint8Array | string): Atom[] {
  const lines = (typeof contents === "string" ? contents : decodeText(contents)).split("\n");
  const atoms: Atom[] = [];
  let models = 0;
  lines.forEach((text, index) => {
    const line = index + 1;
    if (/^MODEL\b/i.test(text) && ++models > 1) {
      throw new InputError("the file holds several models; keep one", { line });
    }
    if (RECORD.test(text)) atoms.push(atPlace({ line }, () => parseAtom(text)));
  });
  if (atoms.length === 0) throw new InputError("the file has no ATOM or HETATM lines");
  return atoms;
}

/**
 * The names before the numbers vary and may run together, so a record is read from its end:
 * x, y, z, charge, radius, and perhaps an element's symbol.
 */
function parseAtom(text: string): Atom {
  if (isPdb(text)) {
    throw new InputError("this is a PDB record, with no charge or radius; convert it with PDB2PQR");
  }
  const words = text.trim().split(/\s+/).flatMap(separate);
  if (/^[a-z]{1,2}$/i.test(words[words.length - 1])) words.pop();
  const last = words.slice(-5);
  const stray = last.find((word) => !NUMBER.test(word) || !Number.isFinite(Number(word)));
  const [x, y, z, charge, radius] = last.map(Number);
  // With one number lost, the residue's number would pass for x.
  const isShort =
    /^-?\d+$/.test(last[0]) && last[1]?.includes(".") && !/\d/.test(words.at(-6) ?? "");
  if (stray !== undefined || isShort) {
    const found = words.slice(-5).join(" ").slice(0, 80);
    throw new InputError(`an atom must end in x, y, z, charge and radius, but ends in "${found}"`);
  }
  if (radius < 0) throw new InputError(`a radius cannot be negative, but this one is ${radius}`);
  return { centre: [x, y, z], charge, radius };
}

/** Splits fixed columns that have run together, as in `-12.345-101.250` or `12.3451001.250`. */
function separate(word: string): string[] {
  if (!/^[-+\d.]+$/.test(word)) return [word];
  // Without a sign between them, the split is after a coordinate's three decimals.
  return word.split(/(?<=\d)(?=[-+])|(?<=\.\d{3})(?=\d+\.)/);
}

/** In PDB's columns, the occupancy and temperature factor would pass for charge and radius. */
function isPdb(text: string): boolean {
  return /^.{30}(?:[ \d-]{4}\.\d{3}){3} {2}[01]\.\d\d[ \d]{3}\.\d\d {6}.{4}[ A-Z][A-Z]/i.test(text);
}
