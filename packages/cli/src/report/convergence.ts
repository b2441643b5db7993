import { writeAtomically } from "@jumpcut/nbm/internal";
import type { ConvergenceData } from "./data.ts";
import { pageHtml } from "./html.ts";

/** Writes a page that plots errors against resolution. */
export async function writeConvergencePlot(path: string, data: ConvergenceData): Promise<void> {
  await writeAtomically(path, await pageHtml("convergence", data));
}
