import { InputError } from "@jumpcut/geometry/internal";
import {
  type Document,
  type ErrorCode,
  isAlias,
  isMap,
  isNode,
  isScalar,
  isSeq,
  LineCounter,
  parseDocument,
  visit,
} from "yaml";

/** The contents of a YAML or JSON file. */
export interface Parsed {
  value: unknown;
  /** The line of a key such as "regions.1.mu", or else of the nearest key that would hold it. */
  lineOf(key: string): number | undefined;
}

/** Each alias is looked up among all those before it. */
const MAX_ALIASES = 10_000;

const explanations: Partial<Record<ErrorCode, string>> = {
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
  // The parser's own check of keys compares every pair of them.
  const document = parseDocument(plain, { ...options, uniqueKeys: false });
  const [fault] = [...document.errors, ...document.warnings];
  if (fault) {
    const message = explanations[fault.code] ?? `this is not valid YAML: ${fault.message}`;
    throw new InputError(message, { file, line: lineAt(fault.pos[0]) });
  }
  const lineOfNode = (node: unknown): number | undefined =>
    isNode(node) && node.range ? lineAt(node.range[0]) : undefined;
  checkNodes(document, (message, node) => {
    throw new InputError(message, { file, line: lineOfNode(node) });
  });
  const lineOf = (key: string): number | undefined => lineOfNode(nodeAt(document, key));
  try {
    return { value: document.toJS(), lineOf };
  } catch (error) {
    throw new InputError(`this is not valid YAML: ${(error as Error).message}`, { file });
  }
}

function checkNodes(document: Document, refuse: (message: string, node: unknown) => never): void {
  // In { f: max(x, y) } the comma ends the entry, and "y)" starts another.
  const isTail = (node: unknown): boolean =>
    isScalar(node) && node.type === "PLAIN" && /^[^(]*\)/.test(String(node));
  let aliases = 0;
  visit(document, {
    Map(_, map) {
      const seen = new Set<string>();
      for (const { key } of map.items) {
        if (map.flow && isTail(key)) {
          refuse('inside { }, a formula with a comma needs quotes: { f: "max(x, y)" }', key);
        }
        if (!isScalar(key) || typeof key.value === "symbol") continue;
        if (seen.has(String(key))) refuse("this key is given twice", key);
        seen.add(String(key));
      }
    },
    Seq(_, { flow, items }) {
      const tail = flow && items.find(isTail);
      if (tail) refuse('inside [ ], a formula with a comma needs quotes: ["max(a, b)", 0]', tail);
    },
    Alias(_, alias) {
      if (++aliases > MAX_ALIASES) refuse(`a file may hold ${MAX_ALIASES} aliases at most`, alias);
    },
  });
}

/** The key or list entry that a path leads to, or else the last one on the way. */
function nodeAt(document: Document, path: string): unknown {
  let [found, node]: unknown[] = [undefined, document.contents];
  for (const name of path.split(/[.[]/)) {
    if (isAlias(node)) node = node.resolve(document);
    const pair = isMap(node) ? node.items.find(({ key }) => String(key) === name) : undefined;
    const entry = isSeq(node) ? node.items[Number.parseInt(name, 10)] : undefined;
    if (!pair && !entry) break;
    [found, node] = pair ? [pair.key, pair.value] : [entry, entry];
  }
  return found;
}
