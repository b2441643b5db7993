import fc from "fast-check";

// Properties are seeded so that a failure repeats; set SEED to explore other cases.
fc.configureGlobal({ seed: Number(process.env.SEED ?? 2210) });
