import { expect, test } from "vitest";
import { atPlace, InputError } from "./error.ts";
import { suggest } from "./suggest.ts";
import { decodeText } from "./text.ts";

test("text is the same in every encoding and with every line ending", () => {
  const saved = "mu: π\r\nf: 1\rk: 2\n";
  const wide = (text: string): Buffer => Buffer.from(text, "utf16le");
  const marked = `\ufeff${saved}`;
  const forms = [
    Buffer.from(marked),
    wide(marked),
    wide(marked).swap16(),
    wide(saved),
    wide(saved).swap16(),
  ];
  for (const bytes of forms) expect(decodeText(bytes)).toBe("mu: π\nf: 1\nk: 2\n");
  expect(decodeText(Buffer.from("10 µm", "latin1"))).toBe("10 µm");
  expect(() => decodeText(Uint8Array.of(80, 75, 3, 4, 0, 0))).toThrow(/not UTF-8 or UTF-16/);
});

test.each([
  ["boundry", "boundary"],
  ["INSIDE", "inside"],
  ["um", "mu"],
  ["colour", undefined],
  ["g", undefined],
])("the suggestion for %s is %s", (word, expected) => {
  expect(suggest(word, ["boundary", "inside", "outside", "mu", "f"])).toBe(expected);
});

test("an error keeps what it knows of its place, and gains the rest", () => {
  const fail = (): never => {
    throw new InputError("bad", { line: 3 });
  };
  expect(() => atPlace({ file: "a.stl", line: 1 }, fail)).toThrow(
    expect.objectContaining({ message: "bad", file: "a.stl", line: 3 }),
  );
});
