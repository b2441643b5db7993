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
/** The other records of a PDB file that end in numbers, and comments. */
const OTHER =
  /^\s*([#!;%*]|REMARK|CONECT|CRYST1|ANISOU|SIGATM|SIGUIJ|MASTER|SCALE|ORIGX|MTRIX|TVECT|HELIX|SHEET|SSBOND|LINK|CISPEP|DBREF|TITLE|HEADER|COMPND|JRNL|USER)/i;
/** A residue's number, which may run into its chain's letter and its code of insertion. */
const RESIDUE = /^(-?\d+|[a-z](\d{4}|-\d{3}))[a-z]?$/i;
const NUMBER = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i;

/** Reads a PQR file, which may be gzipped. Node only. */
export function readPqr(file: string): Atom[] {
  return atPlace({ file }, () => parsePqr(readBytes(file, MAX_MEGABYTES)));
}

/** Reads the ATOM and HETATM records of a PQR file. */
export function parsePqr(contents: Uint8Array | string): Atom[] {
  const lines = (typeof contents === "string" ? contents : decodeText(contents)).split("\n");
  const records: { text: string; line: number }[] = [];
  let models = 0;
  lines.forEach((text, index) => {
    const line = index + 1;
    if (/^MODEL\b/i.test(text) && ++models > 1) {
      throw new InputError("the file holds several models; keep one", { line });
    }
    if (RECORD.test(text)) records.push({ text, line });
    else if (!OTHER.test(text) && wordsOf(text).slice(-6).filter(isNumber).length >= 5) {
      const cause = `this line holds an atom's numbers, but starts with "${wordsOf(text)[0].slice(0, 20)}"`;
      throw new InputError(`${cause}; write ATOM, or REMARK to leave it out`, { line });
    }
  });
  if (records.length === 0) throw new InputError("the file has no ATOM or HETATM lines");
  if (isPdb(records.map(({ text }) => text))) {
    const cause =
      "this is a PDB record, with an occupancy and a temperature factor for charge and radius";
    const remedy =
      "Convert the file with PDB2PQR; if it is a PQR file, write the charges with four decimals";
    throw new InputError(`${cause}. ${remedy}`, { line: records[0].line });
  }
  const areNumbered = records.some(
    ({ text }) => RESIDUE.test(wordsOf(text).at(-6) ?? "") && wordsOf(text).length > 7,
  );
  return records.map(({ text, line }) => atPlace({ line }, () => parseAtom(text, areNumbered)));
}

const isNumber = (word: string): boolean => NUMBER.test(word) && Number.isFinite(Number(word));

/** Without the symbol of an element, which may end the line. */
function wordsOf(text: string): string[] {
  const words = text.trim().split(/\s+/).flatMap(separate);
  return words.length > 1 && /^[a-z]{1,2}$/i.test(words[words.length - 1])
    ? words.slice(0, -1)
    : words;
}

/**
 * The names before the numbers vary and may run together, so a record is read from its end: x, y, z,
 * charge and radius. `areNumbered` is whether any record of the file has a residue's number.
 */
function parseAtom(text: string, areNumbered: boolean): Atom {
  if (/\d\s*(ATOM|HETATM)/i.test(text)) throw new InputError("this line holds two atoms");
  const words = wordsOf(text);
  const last = words.slice(-5);
  const [x, y, z, charge, radius] = last.map(Number);
  // With one number lost, the residue's number would pass for x.
  const isShort =
    /^-?\d+$/.test(last[0]) &&
    !RESIDUE.test(words.at(-6) ?? "") &&
    (areNumbered || last.slice(1, 4).every((word) => word.includes(".")));
  if (!last.every(isNumber) || isShort) {
    const found = last.join(" ").slice(0, 80);
    throw new InputError(`an atom must end in x, y, z, charge and radius, but ends in "${found}"`);
  }
  // With one number more, y would pass for x.
  const before = words.at(-6) ?? "";
  if (isNumber(before) && before.includes(".")) {
    const found = words.slice(-6).join(" ").slice(0, 80);
    throw new InputError(`an atom must end in five numbers, but ends in six: "${found}"`);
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

/** x, y, z, and then two numbers with two decimals each. GROMACS writes PQR files so too. */
const PDB_COLUMNS =
  /^.{30}([ \d-]{4}\.\d{3})([ \d-]{4}\.\d{3})([ \d-]{4}\.\d{3})([ \d-]{3}\.\d\d)([ \d-]{3}\.\d\d)(?!\d)/;
/** The same numbers, with their columns shifted or lost. A few atoms in that form were more likely typed. */
const PDB_WORDS =
  /(-?\d{1,4}\.\d{3})\s*(-?\d{1,4}\.\d{3})\s*(-?\d{1,4}\.\d{3})\s*(-?\d{1,3}\.\d\d)\s*(-?\d{1,3}\.\d\d)(?!\d)/;
const FEW_ATOMS = 4;
/** In Å. No atom is larger, and two that are nearer are bonded. */
const LARGEST_ATOM = 4;
const BOND = 2;

/**
 * Whether the two numbers are an occupancy and a temperature factor. The first is then never negative.
 * And the second is too large for a radius, or always 0, or the first is near 1 along bonds, as no charge is.
 */
function isPdb(records: readonly string[]): boolean {
  const rows = records.flatMap((text) => {
    const columns = PDB_COLUMNS.exec(text) ?? (records.length > FEW_ATOMS && PDB_WORDS.exec(text));
    return columns ? [columns.slice(1).map(Number)] : [];
  });
  if (rows.length <= records.length / 2) return isRewrittenPdb(records);
  if (rows.some((row) => row[3] < 0)) return false;
  return hasTemperatures(rows) || rows.every((row) => row[4] === 0) || isFullAlongBonds(rows);
}

/** With other decimals it takes more to tell, since a rod of large, like beads is a fair PQR file. */
function isRewrittenPdb(records: readonly string[]): boolean {
  const words = records.map((text) => wordsOf(text).slice(-5));
  if (words.some((own) => /\.\d{4}/.test(own[3]))) return false;
  const rows = words.map((own) => own.map(Number));
  const varies = new Set(rows.map((row) => row[4])).size > FEW_ATOMS;
  return varies && hasTemperatures(rows) && isFullAlongBonds(rows);
}

function hasTemperatures(rows: readonly number[][]): boolean {
  return (
    rows.every((row) => row[3] >= 0 && row[3] <= 1) && rows.some((row) => row[4] > LARGEST_ATOM)
  );
}

function isFullAlongBonds(rows: readonly number[][]): boolean {
  const isBonded = ([x, y, z]: number[], i: number): boolean =>
    i > 0 && Math.hypot(x - rows[i - 1][0], y - rows[i - 1][1], z - rows[i - 1][2]) < BOND;
  const bonded = rows.filter(isBonded);
  return bonded.filter((row) => row[3] >= 0.5 && row[4] > 0).length > bonded.length / 2;
}
