import { div, element } from "./dom.ts";

const SVG = "http://www.w3.org/2000/svg";

export interface FigureParts {
  /** Names the figure's element, and the file that it saves. */
  name: string;
  title: string;
  controls?: HTMLElement[];
  body: HTMLElement;
  caption: string | HTMLElement;
}

function copyOf(part: Element): Element {
  if (!(part instanceof HTMLCanvasElement)) return part.cloneNode(true) as Element;
  const image = document.createElementNS(SVG, "image");
  image.setAttribute("href", part.toDataURL());
  return image;
}

/** The drawings in an element as one SVG document, placed as they are on the screen. */
function compose(body: HTMLElement): string {
  const frame = body.getBoundingClientRect();
  const whole = document.createElementNS(SVG, "svg");
  whole.setAttribute("viewBox", `0 0 ${frame.width} ${frame.height}`);
  for (const part of body.querySelectorAll("svg, canvas")) {
    const { left, top, width, height } = part.getBoundingClientRect();
    const copy = whole.appendChild(copyOf(part));
    const place = { x: left - frame.left, y: top - frame.top, width, height };
    for (const [key, value] of Object.entries(place)) copy.setAttribute(key, String(value));
  }
  return new XMLSerializer().serializeToString(whole);
}

function save(name: string, body: HTMLElement): void {
  const href = URL.createObjectURL(new Blob([compose(body)], { type: "image/svg+xml" }));
  element("a", { href, download: `${name}.svg` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** A titled figure that can be saved. */
export function figure({ name, title, controls = [], body, caption }: FigureParts): HTMLElement {
  const saver = element(
    "button",
    { className: "save", onclick: () => save(name, body) },
    "Save SVG",
  );
  return element(
    "figure",
    { id: name },
    div("bar", element("h2", {}, title), div("controls", ...controls, saver)),
    body,
    element("figcaption", {}, caption),
  );
}
