import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import {
  chmodSync,
  existsSync,
  mkdirSync,
  readFileSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { dirname, join } from "node:path";
import { text } from "node:stream/consumers";
import { pathToFileURL } from "node:url";
import { readManifest, readPart } from "@jumpcut/nbm/internal";
import { beforeAll, describe, expect, it } from "vitest";
import { requires } from "./requirements.ts";
import { buildPackage, inScratchFolders, type Outcome, ROOT, succeed } from "./testing/command.ts";
import { isInstalled, LAUNCHERS, MPI_ENV } from "./testing/mpi.ts";
import { HEATED_BLOCK } from "./testing/problems.ts";

const ADAM = "solve sphere --resolution 8 --depth 1 --precision float64 --threads 1 --json";
const LM =
  "solve block.json --width 4 --steps 2 --threads 1 --json " +
  "--inside-points 100 --outside-points 200 --wall-points 300 --interface-points 200";

let dist = "";
beforeAll(() => {
  dist = join(buildPackage(), "dist");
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

for (const launcher of LAUNCHERS) {
  const start = (args: readonly string[], env = {}): ChildProcess =>
    spawn(launcher.command, [...launcher.flags, ...args], {
      env: { ...MPI_ENV, ...env },
      timeout: 120_000,
    });

  /** Runs library code on two ranks. */
  const script = (body: string): Promise<Outcome> => {
    const names = "joinMpi, levenbergMarquardt, linspace, pmap, tensor";
    const imports = `import { ${names} } from "${pathToFileURL(join(dist, "autodiff.js"))}";`;
    writeFileSync("job.mjs", `${imports} const group = await joinMpi(); ${body}`);
    return outcomeOf(start(["-n", "2", process.execPath, "job.mjs"]));
  };

  describe.runIf(requires(isInstalled(launcher), launcher.name))(`under ${launcher.name}`, () => {
    it("saves on Ctrl-C, and resumes on three ranks to the loss of one process", async () => {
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
      const { code, stdout, stderr } = await outcomeOf(
        start(ranks(3, `solve run --resume --json ${more}`)),
      );
      expect([code, stderr.match(/from step \d+/g)], stderr).toEqual([0, [`from step ${steps}`]]);
      expect(existsSync("run/report.html")).toBe(true);
      expect(lossOf(stdout) / lossOf(await succeed(`${ADAM} ${more}`))).toBeCloseTo(1, 6);
    });

    if (launcher === LAUNCHERS.find(isInstalled)) {
      it("shares the default method's rows", async () => {
        writeFileSync("block.json", JSON.stringify(HEATED_BLOCK));
        const { stdout } = await outcomeOf(start(ranks(2, `${LM} --out two`)));
        // Its nearly singular JᵀJ magnifies rounding to about 1e-3.
        expect(lossOf(stdout) / lossOf(await succeed(LM))).toBeCloseTo(1, 2);
      });
    }

    it("sums JᵀJ and Jᵀr to the last digits", async () => {
      const { stdout } = await script(`
        const times = linspace(0, 1, 40);
        const step = async (rows, group) => {
          const fit = levenbergMarquardt((w, t) => t.mul(w).sum().sin().sub(t.square()), { group, threads: 1 });
          return (await fit.step(fit.init(tensor([0.3])), [rows])).parameters.item();
        };
        const own = group.rank === 0 ? times.slice(0, 9) : times.slice(9);
        const ratio = (await step(own, group)) / (await step(times));
        if (group.rank === 0) console.log(String(ratio));`);
      expect(Number(stdout)).toBeCloseTo(1, 12);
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

    it("runs the line of the manual, also under a cap on addresses", async () => {
      const manual = readFileSync(join(ROOT, "docs/reference/mpi.md"), "utf8");
      const [, flags, program] = /^mpirun -n \d+ (.*) (\S+) solve/m.exec(manual) ?? [];
      mkdirSync(dirname(program), { recursive: true });
      symlinkSync(join(dist, "cli.js"), program);
      chmodSync(program, 0o755);
      const own = launcher.flags.join(" ").replace(flags, "");
      const line = `ulimit -v 16000000; ${launcher.command} ${own} -n 2 ${flags} ${program} ${ADAM} --steps 3`;
      const { code, stdout, stderr } = await outcomeOf(
        spawn("bash", ["-c", line], { env: MPI_ENV }),
      );
      expect(code, stderr).toBe(0);
      expect(JSON.parse(stdout).steps).toBe(3);
    });

    if (launcher.name === "MPICH") {
      it("says what to do when npx has cut it off", async () => {
        writeFileSync(
          "npx.cjs",
          'process.exit(require("child_process").spawnSync(process.execPath, process.argv.slice(2), { stdio: "inherit" }).status);',
        );
        const { stderr } = await outcomeOf(start(ranks(2, ADAM).toSpliced(3, 0, "npx.cjs")));
        expect(stderr).toMatch(/through npx or npm.*node_modules\/\.bin\/jumpcut/);
      });
    }

    const other = LAUNCHERS.filter((each) => each !== launcher)[0];
    it.runIf(isInstalled(other))("detects a library from the other MPI", async () => {
      const JUMPCUT_MPI_LIBRARY = other.library;
      const { code, stderr } = await outcomeOf(start(ranks(2, ADAM), { JUMPCUT_MPI_LIBRARY }));
      expect([code, stderr]).toEqual([1, expect.stringMatching(/started 2 ranks, but .* sees 1/)]);
      expect(existsSync("runs")).toBe(false);
    });

    it("averages with pmap, and does not hang when a rank crashes between sums", async () => {
      const { code, stdout } = await script(`
        const mean = pmap((x) => x.mean(), { reduce: "mean", group, threads: 1 });
        const own = tensor(group.rank === 0 ? [1] : [2, 3, 6]);
        console.log(String((await mean(own)).item()));
        if (group.rank === 1) throw new Error("crash");
        await mean(own);`);
      expect([code, stdout]).toEqual([1, expect.stringMatching(/^3\n3\n/)]);
    });
  });
}
