import { InputError } from "./error.ts";

/**
 * Text as people save it: UTF-8 or UTF-16, with or without a byte-order mark, and with any line
 * endings, which all become `\n`. Bytes that are not UTF-8 are read as Windows-1252.
 */
export function decodeText(bytes: Uint8Array): string {
  const text = decode(bytes);
  if (text.includes("\0")) {
    throw new InputError("the file is not UTF-8 or UTF-16 text; save it as plain UTF-8 text");
  }
  return text.includes("\r") ? text.replace(/\r+\n|\r/g, "\n") : text;
}

function decode(bytes: Uint8Array): string {
  const wide = utf16Encoding(bytes);
  if (wide) return new TextDecoder(wide).decode(bytes);
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch {
    return new TextDecoder("windows-1252").decode(bytes);
  }
}

/** The kind of UTF-16 that a file starts in, if any. */
export function utf16Encoding([a, b, c, d]: Uint8Array): "utf-16le" | "utf-16be" | undefined {
  // Without a mark, UTF-16 shows in the zero halves of its first, ASCII characters.
  if ((a === 0xff && b === 0xfe) || (a && !b && c && d === 0)) return "utf-16le";
  if ((a === 0xfe && b === 0xff) || (!a && b && !c && d)) return "utf-16be";
  return undefined;
}
