import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { pathToFileURL } from "node:url";
import { type Browser, chromium, type Page } from "playwright-core";

export const chromiumPath = (process.env.PATH ?? "")
  .split(delimiter)
  .map((folder) => join(folder, "chromium"))
  .find(existsSync);

/** Starts a Chromium that draws WebGL in software and makes no connections of its own. */
export function launch(...flags: string[]): Promise<Browser> {
  const quiet = ["--disable-quic", "--disable-background-networking", "--disable-component-update"];
  return chromium.launch({
    executablePath: chromiumPath,
    args: [
      ...quiet,
      "--disable-sync",
      "--enable-unsafe-swiftshader",
      "--disable-lcd-text",
      ...flags,
    ],
  });
}

export interface OpenPage {
  page: Page;
  /** Every error that the page met, and every request that it made beyond its own file. */
  faults: string[];
}

/** Resolves once what is due to be drawn has been. */
export async function settle(page: Page): Promise<void> {
  for (let frame = 0; frame < 3; frame++) await page.evaluate("new Promise(requestAnimationFrame)");
}

export async function open(
  browser: Browser,
  file: string,
  width = 1180,
  deviceScaleFactor = 1,
): Promise<OpenPage> {
  const page = await browser.newPage({
    viewport: { width, height: 900 },
    deviceScaleFactor,
    offline: true,
  });
  page.setDefaultTimeout(90_000);
  const url = pathToFileURL(file).href;
  const faults: string[] = [];
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("console", (message) => message.type() === "error" && faults.push(message.text()));
  page.on("request", (request) => {
    if (request.url() !== url && !/^(data|blob):/.test(request.url())) faults.push(request.url());
  });
  await page.goto(url);
  await page.waitForSelector("main").catch(() => {
    throw new Error(`The page stayed empty: ${faults.join("; ")}`);
  });
  await settle(page);
  return { page, faults };
}
