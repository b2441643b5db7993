import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { pathToFileURL } from "node:url";
import { readManifest, readPart } from "@jumpcut/nbm/internal";
import { beforeAll, describe, expect, it } from "vitest";
import { requires } from "./requirements.ts";
import { buildPackage, inScratchFolders, type Outcome, succeed } from "./testing/command.ts";
import { isInstalled, LAUNCHERS, MPI_ENV } from "./testing/mpi.ts";

const ADAM = "solve sphere --resolution 10 --depth 1 --precision float64 --threads 1 --json";
const LM =
  "solve sphere --width 4 --steps 2 --threads 1 --json " +
  "--inside-points 100 --outside-points 200 --wall-points 100 --interface-points 60";

let dist = "";
beforeAll(() => {
  dist = join(buildPackage("mpi"), "dist");
});
inScratchFolders();

/** Ranks that run a command line. */
function ranks(count: number, line: string): string[] {
  return ["-n", `${count}`, process.execPath, join(dist, "cli.js"), ...line.split(" ")];
}

async function outcomeOf(job: ChildProcess): Promise<Outcome> {
  const [[code], stdout, stderr] = await Promise.all([
    once(job, "close"),
    ...[job.stdout, job.stderr].map((stream) => (stream ? text(stream) : "")),
  ]);
  return { code, stdout, stderr };
}

const lossOf = (json: string): number => JSON.parse(json).loss;

const references = new Map<string, number>();

/** The loss of a command line in one process. */
async function lossAlone(line: string): Promise<number> {
  const loss = references.get(line) ?? lossOf(await succeed(line));
  references.set(line, loss);
  return loss;
}

for (const launcher of LAUNCHERS) {
  const start = (args: readonly string[], env = {}): ChildProcess =>
    spawn(launcher.command, [...launcher.flags, ...args], {
      env: { ...MPI_ENV, ...env },
      timeout: 120_000,
    });

  describe.runIf(requires(isInstalled(launcher), launcher.name))(`under ${launcher.name}`, () => {
    it.each([
      ["Adam", `${ADAM} --steps 20`, 10],
      ["Levenberg–Marquardt", LM, 6],
    ])("two ranks give one process's %s loss, and print once", async (_, line, digits) => {
      const { code, stdout, stderr } = await outcomeOf(start(ranks(2, `${line} --out two`)));
      expect([code, stderr.match(/preparing/g)], stderr).toEqual([0, ["preparing"]]);
      expect(lossOf(stdout) / (await lossAlone(line))).toBeCloseTo(1, digits);
      expect(existsSync("two/report.html")).toBe(true);
    });

    it("saves on Ctrl-C, and resumes on another number of ranks", async () => {
      const job = start(ranks(2, `${ADAM} --steps 10000000 --out run`));
      job.stderr?.on("data", function stop(chunk) {
        if (!`${chunk}`.includes("loss")) return;
        job.stderr?.off("data", stop);
        job.kill("SIGINT");
      });
      await outcomeOf(job);

      const steps = readPart("run", readManifest("run"), "checkpoint")?.history.length ?? 0;
      expect(steps).toBeGreaterThan(0);
      const more = `--steps ${steps + 5}`;
      const resumed = await outcomeOf(start(ranks(3, `solve run --resume --json ${more}`)));
      expect(resumed.stderr).toContain(`from step ${steps}`);
      expect(lossOf(resumed.stdout) / (await lossAlone(`${ADAM} ${more}`))).toBeCloseTo(1, 6);
    });

    it("ends with the message of the one rank that fails", async () => {
      const both = [...ranks(1, ADAM), ":", ...ranks(1, "solve missing.yaml")];
      const { code, stderr } = await outcomeOf(start(both));
      expect([code, stderr]).toEqual([
        2,
        expect.stringMatching(/Rank 1 of 2 failed.*missing\.yaml/s),
      ]);
    });

    it("says a fault of all ranks once", async () => {
      const { code, stderr } = await outcomeOf(start(ranks(2, "solve sphere --method grid")));
      expect([code, stderr.match(/runs in one process/g)?.length], stderr).toEqual([2, 1]);
    });

    it("detects a library from the other MPI", async () => {
      const JUMPCUT_MPI_LIBRARY = LAUNCHERS.find((other) => other !== launcher)?.library;
      const { code, stderr } = await outcomeOf(start(ranks(2, ADAM), { JUMPCUT_MPI_LIBRARY }));
      expect([code, stderr]).toEqual([1, expect.stringMatching(/started 2 ranks, but .* sees 1/)]);
      expect(existsSync("runs")).toBe(false);
    });

    it("averages with pmap, and does not hang when a rank crashes between sums", async () => {
      writeFileSync(
        "job.mjs",
        `import { joinMpi, pmap, tensor } from "${pathToFileURL(join(dist, "autodiff.js"))}";
        const group = await joinMpi();
        const mean = pmap((x) => x.mean(), { reduce: "mean", group, threads: 1 });
        const own = tensor(group.rank === 0 ? [1] : [2, 3, 6]);
        console.log(String((await mean(own)).item()));
        if (group.rank === 1) throw new Error("crash");
        await mean(own);`,
      );
      const { code, stdout } = await outcomeOf(start(["-n", "2", process.execPath, "job.mjs"]));
      expect([code, stdout]).toEqual([1, expect.stringMatching(/^3\n3\n/)]);
    });
  });
}
