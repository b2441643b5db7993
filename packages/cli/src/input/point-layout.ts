import { InputError } from "@jumpcut/geometry/internal";
import { parse } from "csv-parse/sync";

/** Commas come after the marks that decimal commas go with. " " stands for any run of blanks. */
const DELIMITERS = [";", "\t", "|", ",", " "];

/** How far down the header, or the first point, may be. */
const MAX_TITLE_LINES = 200;

const UNIT = /\s*(\([^()]*\)|\[[^[\]]*\])/g;
const NUMBER = /^[+\-−]?(\d+([.,]\d*)?|[.,]\d+)([ed][+\-−]?\d+)?$/i;
const NOT_FINITE = /^[+-]?(nan|inf(inity)?|n\/?a|#.*)$/i;

/** Where the numbers stand in a table. */
export interface Layout {
  delimiter: string;
  /** The number of lines above the data. */
  skip: number;
  /** The number of columns. */
  width: number;
  /** The index of each wanted column. */
  columns: number[];
}

/** A cell's number, with either decimal mark and Fortran's exponent too; else NaN. */
export function toNumber(cell: string): number {
  if (!NUMBER.test(cell)) return Number.NaN;
  return Number(cell.replace(",", ".").replaceAll("−", "-").replace(/d/i, "e"));
}

/** Whether text starts as a comment does in NumPy, MATLAB or C, unlike a spreadsheet's #DIV/0!. */
export function isComment(text: string): boolean {
  return /^\s*(#(?!N\/A|[A-Z/0]+[!?])|%|\/\/)/.test(text);
}

/** Whether a cell could be a unit, such as mm, [K] or -, under a column's name. */
export function isUnit(cell: string): boolean {
  return /^[[(]?(-|[\p{L}°/]{1,6})[\])]?$/u.test(cell) && !NOT_FINITE.test(cell);
}

/** Hands over each row's trimmed cells, without the empty ones at its end, and its line. */
export function splitRows(
  text: string,
  delimiter: string,
  take: (cells: string[], line: number) => void,
): void {
  const tidy = delimiter === " " ? text.replace(/[^\S\n]+/g, " ").replace(/^ /gm, "") : text;
  parse(tidy, {
    delimiter,
    record_delimiter: "\n",
    relax_column_count: true,
    relax_quotes: true,
    on_record: (record: string[], { lines }) => {
      const cells = record.map((cell) => cell.trim().replace(/^"(.*)"$/, "$1"));
      while (cells.at(-1) === "") cells.pop();
      take(cells, lines);
      return null;
    },
  });
}

/** Finds the separator and the wanted columns, from a header or else from the first point. */
export function findLayout(
  lines: readonly string[],
  names: readonly string[],
  optional: readonly string[] = [],
): Layout {
  const start = lines.findIndex((line) => line.trim() !== "");
  if (start < 0) throw new InputError("there are no points: the file is empty");
  const end = Math.min(lines.length, start + MAX_TITLE_LINES);
  for (let index = start; index < end; index++) {
    const layout =
      asHeader(lines, index, names, optional) ?? asFirstPoint(lines, index, names, optional);
    if (layout) return layout;
  }
  const wanted = `a header with the columns ${names.join(", ")}`;
  throw new InputError(`found neither ${wanted} nor rows of ${names.length} numbers`);
}

function cellsOf(line: string, delimiter: string): string[] {
  const rows: string[][] = [];
  // A title may open a quotation and never close it.
  const balanced = line.split('"').length % 2 === 1;
  if (balanced && line.length < 100_000) splitRows(line, delimiter, (row) => rows.push(row));
  return rows[0] ?? [];
}

/** A line read as column names: no comment mark, case or units. ParaView calls x "Points:0". */
function labelsOf(line: string, delimiter: string): string[] {
  const bare = line.replace(/^\s*(#|%|\/\/)+ *(?=["\w])/, "").replace(UNIT, "");
  return cellsOf(bare.toLowerCase(), delimiter).map((label) =>
    label.replace(/^points[:_]([012])$/, (_, axis) => "xyz"[axis]),
  );
}

function asHeader(
  lines: readonly string[],
  index: number,
  names: readonly string[],
  optional: readonly string[],
): Layout | undefined {
  for (const delimiter of DELIMITERS) {
    const labels = labelsOf(lines[index], delimiter);
    const columns = names.map((name) => labels.indexOf(name));
    if (columns.includes(-1)) continue;
    // A title such as "points as x, y, z" may name the columns above the true header.
    const next = lines
      .slice(index + 1, index + MAX_TITLE_LINES)
      .findIndex((line) => /\w/.test(line));
    if (next >= 0 && asHeader(lines, index + 1 + next, names, optional)) return undefined;
    const twice = names.find((name, at) => labels.lastIndexOf(name) !== columns[at]);
    if (twice) throw new InputError(`two columns are called ${twice}`, { line: index + 1 });
    const further = labels.flatMap((label, at) => (optional.includes(label) ? at : []));
    if (further.length > 1) {
      const [one, other] = further.map((at) => labels[at]);
      throw new InputError(`the columns ${one} and ${other} mean the same: keep one`, {
        line: index + 1,
      });
    }
    return { delimiter, skip: index + 1, width: labels.length, columns: [...columns, ...further] };
  }
  return undefined;
}

function asFirstPoint(
  lines: readonly string[],
  index: number,
  names: readonly string[],
  optional: readonly string[],
): Layout | undefined {
  if (isComment(lines[index])) return undefined;
  for (const delimiter of DELIMITERS) {
    const cells = cellsOf(lines[index], delimiter);
    const numbers = cells.filter((cell) => NUMBER.test(cell) || NOT_FINITE.test(cell)).length;
    // A row that is mostly numbers is a point, if a faulty one: it must not pass for a title.
    if (cells.length < 2 || numbers * 2 <= cells.filter(Boolean).length) continue;
    if (delimiter === "," && cells.some((cell) => /\d\s+\S*\d/.test(cell))) continue;
    refuseOtherHeader(lines, index, delimiter, cells.length, names);
    if (
      cells.length !== names.length &&
      cells.length !== names.length + Math.min(optional.length, 1)
    ) {
      const fault = `this row has ${cells.length} values and there is no header`;
      const advice = `Give ${names.length}, or a header that names ${names.join(", ")}`;
      throw new InputError(`${fault}. ${advice}`, { line: index + 1 });
    }
    return { delimiter, skip: index, width: cells.length, columns: cells.map((_, at) => at) };
  }
  return undefined;
}

/** Columns with other names may be in another order, so they are not taken by position. */
function refuseOtherHeader(
  lines: readonly string[],
  index: number,
  delimiter: string,
  width: number,
  names: readonly string[],
): void {
  const above = lines.slice(0, index).findLastIndex((line) => /\w/.test(line));
  if (above < 0) return;
  const labels = labelsOf(lines[above], delimiter);
  const prose = delimiter === " " || isComment(lines[above]);
  if (labels.length !== width || (prose && !labels.some((label) => names.includes(label)))) return;
  const missing = names.filter((name) => !labels.includes(name)).join(" or ");
  const message = `there is no column ${missing}: the header names ${labels.join(", ")}`;
  throw new InputError(message, { line: above + 1 });
}
