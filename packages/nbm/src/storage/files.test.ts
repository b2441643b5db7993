import { execFileSync } from "node:child_process";
import * as fs from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterEach, beforeEach, expect, it, vi } from "vitest";
import { makeFolder, node, writeAtomically } from "./files.node.ts";

let folder = "";
beforeEach(() => {
  folder = fs.mkdtempSync(join(tmpdir(), "jumpcut-"));
});
afterEach(() => {
  vi.restoreAllMocks();
  fs.rmSync(folder, { recursive: true });
});

it("keeps the old file, and leaves no other, when a write fails halfway", async () => {
  const file = join(folder, "a.txt");
  await writeAtomically(file, ["o", "ld"]);
  function* failing(): Generator<string> {
    yield "new";
    throw new Error("halfway");
  }
  await expect(writeAtomically(file, failing())).rejects.toThrow("halfway");
  expect(fs.readFileSync(file, "utf8")).toBe("old");
  expect(fs.readdirSync(folder)).toEqual(["a.txt"]);
});

it("waits for a file that another program holds, and in the end says so", async () => {
  const file = join(folder, "a.txt");
  const held = Object.assign(new Error("held"), { code: "EPERM" });
  const rename = vi.spyOn(node("fs").promises, "rename");
  rename.mockRejectedValueOnce(held).mockRejectedValueOnce(held);
  await writeAtomically(file, "old");

  rename.mockRejectedValue(held);
  vi.spyOn(globalThis, "setTimeout").mockImplementation((wake) => setImmediate(wake));
  await expect(writeAtomically(file, "new")).rejects.toThrow(/another program holds it open/);
  expect([fs.readFileSync(file, "utf8"), fs.readdirSync(folder)]).toEqual(["old", ["a.txt"]]);
});

it("writes through a link and into a pipe, and replaces neither", async () => {
  const [file, link, pipe] = ["file", "link", "pipe"].map((name) => join(folder, name));
  fs.writeFileSync(file, "old");
  fs.symlinkSync(file, link);
  await writeAtomically(link, "new");
  expect(fs.readFileSync(file, "utf8")).toBe("new");

  execFileSync("mkfifo", [pipe]);
  const reader = fs.openSync(pipe, fs.constants.O_RDONLY | fs.constants.O_NONBLOCK);
  await writeAtomically(pipe, ["pi", "ped"]);
  expect(fs.readFileSync(reader, "utf8")).toBe("piped");
  fs.closeSync(reader);
  await expect(writeAtomically(folder, "")).rejects.toThrow("it is a folder");
});

it("makes nested folders, and says when a file is in the way", () => {
  makeFolder(join(folder, "a/b"));
  fs.writeFileSync(join(folder, "a/b/file"), "");
  expect(() => makeFolder(join(folder, "a/b/file"))).toThrow("in the way");
});

it("gives up at once in a folder that takes no new entries", () => {
  const mkdir = vi.spyOn(node("fs"), "mkdirSync").mockImplementation(() => {
    throw Object.assign(new Error("no such file or directory"), { code: "ENOENT" });
  });
  expect(() => makeFolder(join(folder, "a/b"))).toThrow(/cannot write/);
  expect(mkdir.mock.calls).toEqual([[join(folder, "a")]]);
});
