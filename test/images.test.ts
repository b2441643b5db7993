// Reads images that other programs wrote.

import { spawnSync } from "node:child_process";
import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { loadSolution } from "jumpcut/nbm";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { InputError, readImage } from "../packages/geometry/src/internal.ts";
import { requires } from "./requirements.ts";
import { jumpcut, scratchFolder, succeed } from "./testing/command.ts";

const folder = scratchFolder();
afterAll(() => rmSync(folder, { recursive: true }));
const path = (name: string): string => join(folder, name);

/** No turn or mirror leaves it as it is. */
const SHAPE = [21, 18, 12];
const LABELS = Array.from({ length: 21 * 18 * 12 }, (_, i) => (i * i + (i >> 3)) % 7);

const WRITER = `
import os, numpy as np, tifffile, vtk
from PIL import Image
from vtk.util.numpy_support import numpy_to_vtk
i = np.arange(21 * 18 * 12)
a = ((i * i + (i >> 3)) % 7).reshape(12, 18, 21).astype("u1")
wide, bits = a.astype("u2") * 1000, a % 2 == 1
grey = dict(photometric="minisblack")
tifffile.imwrite("plain.tif", a, **grey)
tifffile.imwrite("white.tif", a, photometric="miniswhite")
tifffile.imwrite("deflate.tiff", a, compression="zlib", predictor=True, **grey)
tifffile.imwrite("tiled.tif", a, tile=(16, 16), **grey)
tifffile.imwrite("wide-big-endian.tif", wide, byteorder=">", **grey)
tifffile.imwrite("wide-deflate.tif", wide, compression="zlib", predictor=True, **grey)
tifffile.imwrite("bits.tif", bits, **grey)
imagej = dict(imagej=True, resolution=(2, 4), metadata={"spacing": 3, "axes": "ZYX"})
tifffile.imwrite("spaced-imagej.tif", a, **imagej)
tifffile.imwrite("wide-one-page.tif", wide, truncate=True, byteorder=">", **imagej)
tifffile.imwrite("one-page.tif", a, truncate=True, **grey)
tifffile.imwrite("strips.tif", a, compression="zlib", rowsperstrip=5, **grey)
sides = dict(PhysicalSizeX=0.5, PhysicalSizeY=0.25, PhysicalSizeZ=3)
tifffile.imwrite("spaced.ome.tif", a, metadata=dict(axes="ZYX", **sides), **grey)
tifffile.imwrite("channels.ome.tif", a.reshape(6, 2, 18, 21), metadata=dict(axes="ZCYX"), **grey)
tifffile.imwrite("volume.tif", a, volumetric=True, tile=(16, 16, 16), **grey)
tifffile.imwrite("long.tif", a.astype("u4"), compression="zlib", predictor=True, **grey)
first, *rest = [Image.fromarray(page) for page in bits]
for name, code in [("lzw", "tiff_lzw"), ("fax", "group4")]:
    first.save(f"bits-turned-{name}.tif", compression=code, save_all=True, append_images=rest, tiffinfo={266: 2})
first.save("bits-runs.tif", compression="tiff_ccitt", save_all=True, append_images=rest)
for name, names in [("gap", ["s1", "s2", "s4", "s5"]), ("stray", ["s1", "s2", "s3", "preview"])]:
    os.mkdir(name)
    for own in names: tifffile.imwrite(f"{name}/{own}.tif", a[0])
np.save("channel.npy", a[..., None])
tifffile.imwrite("colour.tif", np.zeros((5, 6, 3), "u1"))
for name, data, compression in [("lzw", a, "tiff_lzw"), ("packbits", a, "packbits"), ("bits-fax", bits, "group4")]:
    first, *rest = [Image.fromarray(page) for page in data]
    first.save(name + ".tif", compression=compression, save_all=True, append_images=rest)
os.mkdir("slices")
for z, page in enumerate(a): tifffile.imwrite(f"slices/slice{z}.tif", page)
np.save("bytes.npy", a)
np.save("fortran.npy", np.asfortranarray(a.astype(">i8")))
np.save("bits.npy", bits)
np.save("grey.npy", a / 10)
image = vtk.vtkImageData()
image.SetDimensions(21, 18, 12)
image.SetSpacing(0.5, 0.25, 3)
image.GetPointData().SetScalars(numpy_to_vtk(a.astype("i2").ravel(), deep=True))
for name, version in [("spaced.nii", 1), ("spaced-2.nii.gz", 2)]:
    writer = vtk.vtkNIFTIImageWriter()
    writer.SetNIFTIVersion(version)
    writer.SetInputData(image)
    writer.SetFileName(name)
    writer.Write()
`;

const PYTHON = "/usr/bin/python3";
const hasWriters = spawnSync(PYTHON, ["-c", "import tifffile, PIL"]).status === 0;

function expectLabels(name: string, sizes?: number[]): void {
  const { shape, spacing, labels } = readImage(path(name), { shape: sizes });
  const right = LABELS.map((label) =>
    name.startsWith("wide") ? 1000 * label : name.startsWith("bits") ? label % 2 : label,
  );
  expect(shape).toEqual(SHAPE);
  expect([...labels]).toEqual(right);
  if (name.startsWith("spaced")) expect(spacing).toEqual([0.5, 0.25, 3]);
}

describe.runIf(requires(hasWriters, "python3-tifffile, python3-pil and python3-vtk9"))(
  "from Python",
  () => {
    beforeAll(() => {
      const { status, stderr } = spawnSync(PYTHON, ["-c", WRITER], {
        cwd: folder,
        encoding: "utf8",
      });
      expect(status, stderr).toBe(0);
    }, 60_000);

    const FILES = [
      ...[
        "plain.tif",
        "white.tif",
        "deflate.tiff",
        "tiled.tif",
        "lzw.tif",
        "packbits.tif",
        "bits.tif",
        "bits-fax.tif",
      ],
      ...["wide-big-endian.tif", "wide-deflate.tif", "wide-one-page.tif", "spaced-imagej.tif"],
      ...["one-page.tif", "strips.tif", "spaced.ome.tif", "channel.npy"],
      ...["bits-turned-lzw.tif", "bits-turned-fax.tif", "bits-runs.tif"],
      ...["bytes.npy", "fortran.npy", "bits.npy", "spaced.nii", "spaced-2.nii.gz"],
    ];

    it.each([...FILES, "slices"])("%s has its labels in order", (name) => expectLabels(name));

    it.each([
      ["colour.tif", /in colour/],
      ["channels.ome.tif", /both channels and slices/],
      ["volume.tif", /holds a whole volume/],
      ["long.tif", /a predictor on numbers of 32 bits/],
      ["gap", /s4.tif follows s2.tif/],
      ["stray", /preview.tif is not named as the other slices/],
      ["grey.npy", /holds 0.1, but labels are whole numbers/],
    ])("%s is refused", (name, message) => expect(() => readImage(path(name))).toThrow(message));

    it.each(["bytes.npy", "spaced.nii"])("%s may end in padding", (name) => {
      writeFileSync(
        path(`${name}-${name}`),
        Buffer.concat([readFileSync(path(name)), Buffer.alloc(16)]),
      );
      expectLabels(`${name}-${name}`);
    });

    it("a gzipped file past the limit is refused by its header, before the rest is unpacked", () => {
      const bytes = readFileSync(path("spaced.nii"));
      for (const at of [42, 44, 46]) bytes.writeInt16LE(4000, at);
      writeFileSync(path("huge.nii.gz"), gzipSync(bytes).subarray(0, -20));
      expect(() => readImage(path("huge.nii.gz"))).toThrow(/4000 voxels is past the limit/);
    });

    it("a file that is cut short is refused, or has lost nothing", () => {
      fc.assert(
        fc.property(fc.constantFrom(...FILES), fc.integer({ min: 1, max: 99 }), (name, percent) => {
          const bytes = readFileSync(path(name));
          writeFileSync(
            path(`${name}-cut-${name}`),
            bytes.subarray(0, (bytes.length * percent) / 100),
          );
          try {
            expectLabels(`${name}-cut-${name}`);
          } catch (error) {
            if (!(error instanceof InputError)) throw error;
          }
        }),
        { numRuns: 150 },
      );
    });
  },
);

describe("written by hand", () => {
  const nrrd = (name: string, fields: string[], data: Uint8Array): string => {
    const header = ["NRRD0004", "# a comment", "dimension: 3", ...fields, "", ""].join("\r\n");
    writeFileSync(path(name), Buffer.concat([Buffer.from(header), data]));
    return name;
  };
  const bytes = Uint8Array.from(LABELS);

  it("NRRD, raw or gzipped", () => {
    const sizes = "sizes: 21 18 12";
    expectLabels(
      nrrd(
        "spaced.nrrd",
        ["type: unsigned char", sizes, "encoding: raw", "spacings: 0.5 0.25 3"],
        bytes,
      ),
    );
    const shorts = Buffer.from(Int16Array.from(LABELS).buffer).swap16();
    const directions = "space directions: (-0.5,0,0) (0,0,0.25) (0,3,0)";
    expectLabels(
      nrrd(
        "spaced-gzip.nrrd",
        ["type: short", sizes, "endian: big", "encoding: gzip", directions],
        gzipSync(shorts),
      ),
    );
  });

  it("NRRD as text, with a channel, or with line ends after its data", () => {
    const [type, sizes] = ["type: uint8", "sizes: 21 18 12"];
    expectLabels(
      nrrd("text.nrrd", ["type: int", sizes, "encoding: ascii"], Buffer.from(LABELS.join(" \n"))),
    );
    expectLabels(
      nrrd("ends.nrrd", [type, sizes, "encoding: raw"], Uint8Array.of(...bytes, 13, 10)),
    );
    for (const sides of [
      "spacings: nan 0.5 0.25 3",
      "space directions: none (0.5,0,0) (0,0.25,0) (0,0,3)",
    ])
      expectLabels(
        nrrd("spaced.seg.nrrd", [type, "sizes: 1 21 18 12", "encoding: raw", sides], bytes),
      );
    const longer = nrrd("longer.nrrd", [type, sizes, "encoding: raw"], Uint8Array.of(...bytes, 1));
    expect(() => readImage(path(longer))).toThrow(/longer than its header says/);
  });

  it("a raw file is gzipped only if its name says so", () => {
    const labels = Uint8Array.of(0x1f, 0x8b, 8, 0);
    writeFileSync(path("magic.raw"), labels);
    writeFileSync(path("magic.raw.gz"), gzipSync(labels));
    for (const name of ["magic.raw", "magic.raw.gz"])
      expect([...readImage(path(name), { shape: [2, 2] }).labels]).toEqual([...labels]);
  });

  it("a header past the limit is refused before anything is unpacked", () => {
    const name = nrrd(
      "huge.nrrd",
      ["type: uint8", "sizes: 4000 4000 4000", "encoding: gzip"],
      bytes,
    );
    expect(() => readImage(path(name))).toThrow(/4000 × 4000 × 4000 voxels is past the limit/);
  });

  it("a raw file needs its shape", () => {
    writeFileSync(path("labels.raw"), bytes);
    expectLabels("labels.raw", SHAPE);
    expect(() => readImage(path("labels.raw"), { shape: [21, 18, 11] })).toThrow(
      /takes 4158 or 8316 bytes, but the file has 4536/,
    );
    expect(() => readImage(path("labels.raw"))).toThrow(/needs its shape/);
  });

  it("as a shape, it is solved with its steps, and its run needs the file no more", async () => {
    const steps = Uint16Array.from({ length: 6 * 4 * 3 }, (_, i) => (i % 6 < 2 ? 700 : 0));
    nrrd(
      "steps.nrrd",
      ["type: uint16", "sizes: 6 4 3", "endian: little", "encoding: raw", "spacings: 0.5 1 2"],
      new Uint8Array(steps.buffer),
    );
    const problem = {
      regions: [
        { name: "rest" },
        { name: "slab", mu: 4, shape: { image: "steps.nrrd", labels: [700] } },
      ],
      walls: { xmin: { value: 0 }, xmax: { value: 1 }, others: "insulated" },
      outputs: { current: { flow: "xmax" } },
    };
    writeFileSync(path("steps.json"), JSON.stringify(problem));
    const { outputs } = JSON.parse(
      await succeed(`solve ${path("steps.json")} --resolution 8 --out ${path("run")} --json`),
    );
    expect(outputs.current.value).toBeCloseTo(24 / 2.25, 6);
    rmSync(path("steps.nrrd"));
    expect((await loadSolution(path("run"))).value(1, 2, 3)).toBeCloseTo(0.25 / 2.25, 6);
  });

  it("the command takes x along a row, and names the file that lacks a μ", async () => {
    writeFileSync(path("layers.raw"), Uint8Array.of(0, 0, 9, 9, 0, 0, 9, 9, 0, 0, 9, 9));
    const line = `effective ${path("layers.raw")} --shape 4,3 --out ${path("layers")} --force --mu 0=1`;
    const { tensor, fractions } = JSON.parse((await jumpcut(`${line},9=4 --json`)).stdout);
    expect(tensor.flat()).toEqual([1.6, 0, 0, 2.5].map((entry) => expect.closeTo(entry, 9)));
    expect(fractions).toEqual({ 0: 0.5, 9: 0.5 });
    const { code, stderr } = await jumpcut(line);
    expect([code, stderr]).toEqual([2, expect.stringMatching(/layers.raw: no μ is given for 9/)]);
  });
});
