import { createHash } from "node:crypto";
import type { PageName } from "./bundle.ts";
import { pack } from "./packing.ts";

const asText = (text: string): string => text.replace(/[&<>]/g, (c) => `&#${c.charCodeAt(0)};`);
const hash = (source: string): string =>
  `'sha256-${createHash("sha256").update(source).digest("base64")}'`;

/** A page in one file. Its policy lets it run its own script, and reach nothing outside itself. */
export async function pageHtml(name: PageName, data: { title: string }): Promise<string> {
  // Loaded on demand: once built, this module is a megabyte of text.
  const { bundlePage } = await import("./bundle.ts");
  const [{ script, style }, packed] = await Promise.all([bundlePage(name), pack(data)]);
  const policy = `default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src ${hash(script)}`;
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${policy}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>${asText(data.title)} · jumpcut</title>
<style>${style}</style>
</head>
<body>
<noscript>This page draws its figures with JavaScript, which is turned off.</noscript>
<script id="data" type="application/octet-stream">${packed}</script>
<script type="module">${script}</script>
</body>
</html>
`;
}
