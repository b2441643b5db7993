import { InputError } from "@jumpcut/geometry/internal";
import { type ErrorCode, isMap, isNode, isScalar, LineCounter, parseDocument, visit } from "yaml";

/** The contents of a YAML or JSON file. */
export interface Parsed {
  value: unknown;
  /** The line of a key such as "inside.mu", or else of the nearest key that would hold it. */
  lineOf(key: string): number | undefined;
}

const explanations: Partial<Record<ErrorCode, string>> = {
  DUPLICATE_KEY: "this key is given twice",
  TAB_AS_INDENT: "YAML is indented with spaces, but this line has a tab",
  MULTILINE_IMPLICIT_KEY: 'expected "key: value", with a space after the colon',
  BLOCK_AS_IMPLICIT_KEY: "a key stands where a value should: check the indentation here and below",
  MULTIPLE_DOCS: 'a file holds one problem, but "---" starts another',
  RESOURCE_EXHAUSTION: "the brackets are nested too deeply",
};

/** Whether a value is a set of keys. */
export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** Parses YAML, and so also JSON, keeping the line of each key for later errors. */
export function parseYaml(text: string, file: string): Parsed {
  const lineCounter = new LineCounter();
  const lineAt = (offset: number): number => lineCounter.linePos(offset).line;
  // Text pasted from a page or a PDF brings no-break spaces and typeset minus signs.
  const plain = text.replace(/[\u00a0\u202f]/g, " ").replace(/−(?=[\d.])/g, "-");
  const options = { lineCounter, prettyErrors: false, merge: true, logLevel: "error" } as const;
  const document = parseDocument(plain, options);
  const [fault] = [...document.errors, ...document.warnings];
  if (fault) {
    const message = explanations[fault.code] ?? `this is not valid YAML: ${fault.message}`;
    throw new InputError(message, { file, line: lineAt(fault.pos[0]) });
  }
  visit(document, {
    Map(_, map) {
      // In { f: max(x, y) } the comma ends the entry, and "y)" becomes a key.
      const stray = map.flow && map.items.find(({ key }) => /^[^(]*\)/.test(String(key)));
      if (!stray || !isNode(stray.key)) return;
      const message = 'inside { }, a formula with a comma needs quotes: { f: "max(x, y)" }';
      throw new InputError(message, { file, line: lineAt(stray.key.range?.[0] ?? 0) });
    },
  });
  const lineOf = (key: string): number | undefined => {
    let node: unknown = document.contents;
    let line: number | undefined;
    for (const name of key.split(/[.[]/)) {
      const pair = isMap(node) && node.items.find((item) => String(item.key) === name);
      if (!pair || !isScalar(pair.key)) break;
      line = lineAt(pair.key.range?.[0] ?? 0);
      node = pair.value;
    }
    return line;
  };
  try {
    return { value: document.toJS(), lineOf };
  } catch (error) {
    throw new InputError(`this is not valid YAML: ${(error as Error).message}`, { file });
  }
}
