import { InputError } from "@jumpcut/geometry/internal";
import { CsvError } from "csv-parse/sync";
import { findLayout, isComment, isUnit, type Layout, splitRows, toNumber } from "./point-layout.ts";
import { displayName, readTextFile } from "./text-file.ts";

const MAX_MEGABYTES = 200;

/** What spreadsheets call the rows that they add below a table. */
const SUMMARY = /^((grand |sub-?)?totals?|sum|mean|average):?$/i;

/** The wanted columns of a table of numbers. */
export interface PointList {
  /** Row after row, the columns in the order asked for. */
  values: Float64Array;
  /** The line of the file that each row came from. */
  lines: number[];
}

/** A list's rows, each as an array of its own. */
export function rowsIn({ values, lines }: PointList): number[][] {
  const width = values.length / lines.length;
  return lines.map((_, row) => [...values.subarray(width * row, width * (row + 1))]);
}

/** Reads the columns called `names` from a table in a file, or on standard input for "-". */
export function readPointList(
  file: string,
  names: readonly string[],
  optional?: readonly string[],
): PointList {
  const text = readTextFile(file, MAX_MEGABYTES);
  try {
    return parsePointList(text, names, optional);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw new InputError(error.message, { file: displayName(file), line: error.line });
  }
}

/**
 * Reads the columns called `names` from a table, however it is separated and headed. One more
 * follows them if the table has it, under any of the `optional` names.
 */
export function parsePointList(
  text: string,
  names: readonly string[],
  optional: readonly string[] = [],
): PointList {
  const allLines = text.split("\n");
  const layout = findLayout(allLines, names, optional);
  const values: number[] = [];
  const lines: number[] = [];
  const marks = new DecimalMarks();
  const addRow = (cells: string[], offset: number): void => {
    if (cells.length === 0) return;
    const line = layout.skip + offset;
    const fault = findFault(cells, layout, [...names, ...optional]);
    if (fault && isRemark(cells, layout, offset)) return;
    if (fault) throw new InputError(fault, { line });
    if (lines.length > 0 && SUMMARY.test(cells[0])) {
      throw new InputError(
        `this row is labelled "${cells[0]}", so it is not a point: remove or rename it`,
        { line },
      );
    }
    for (const column of layout.columns) {
      marks.note(cells[column], line);
      values.push(toNumber(cells[column]));
    }
    lines.push(line);
  };
  try {
    splitRows(allLines.slice(layout.skip).join("\n"), layout.delimiter, addRow);
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    throw new InputError("a quotation mark is never closed", { line: (lines.at(-1) ?? 0) + 1 });
  }
  if (lines.length === 0) throw new InputError("there are no points below the header");
  if (layout.delimiter !== ";") marks.refuseThousands();
  return { values: Float64Array.from(values), lines };
}

/** Whether a row that is not a point is a comment, or the units below the header. */
function isRemark(cells: string[], { columns, width }: Layout, offset: number): boolean {
  if (offset === 1 && columns.every((column) => isUnit(cells[column] ?? ""))) return true;
  // In a full row, a first column that is not wanted may hold a label such as #12.
  return isComment(cells[0]) && (columns.includes(0) || cells.length !== width);
}

function findFault(cells: string[], layout: Layout, names: readonly string[]): string | undefined {
  const { width, delimiter, columns } = layout;
  // Spaces cannot mark an empty cell, so there a short row does not show which one is missing.
  if (cells.length > width || (delimiter === " " && cells.length < width)) {
    const advice = delimiter === "," ? ". With decimal commas, separate columns by semicolons" : "";
    return `this row has ${cells.length} values, but the table has ${width} columns${advice}`;
  }
  const bad = columns.findIndex((column) => !Number.isFinite(toNumber(cells[column] ?? "")));
  if (bad < 0) return undefined;
  const cell = cells[columns[bad]]?.slice(0, 40);
  if (!cell) return `${names[bad]} is missing`;
  return `${names[bad]} must be a finite number, with no unit or thousands separator, but is "${cell}"`;
}

/** Watches for commas and points that might be thousands separators. */
class DecimalMarks {
  private first?: { mark: string; cell: string; line: number };
  private mayBeThousands = true;

  note(cell: string, line: number): void {
    const mark = /[.,]/.exec(cell)?.[0];
    if (!mark) return;
    this.first ??= { mark, cell, line };
    this.mayBeThousands &&= /^\D?[1-9]\d{0,2},\d{3}$/.test(cell);
    if (mark === this.first.mark) return;
    const other = `"${this.first.cell}" on line ${this.first.line}`;
    throw new InputError(`"${cell}" and ${other} mix decimal commas and points: use one`, { line });
  }

  refuseThousands(): void {
    if (!this.first || !this.mayBeThousands) return;
    const { cell, line } = this.first;
    const readings = `${cell.replace(",", ".")} or ${cell.replace(",", "")}`;
    throw new InputError(`"${cell}" could mean ${readings}: write it as one of these`, { line });
  }
}
