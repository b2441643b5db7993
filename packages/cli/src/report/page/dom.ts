import { unpack } from "../packing.ts";

type Child = Node | string | undefined;

/** An element. Strings become text nodes, never markup. */
export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]>,
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children.filter((child) => child !== undefined));
  return made;
}

export const div = (className: string, ...children: Child[]): HTMLDivElement =>
  element("div", { className }, ...children);

/** A table that scrolls sideways where it is too wide. Its first row is its head. */
export function table(
  [head, ...rows]: readonly (readonly (Child | Child[])[])[],
  properties: Partial<HTMLTableElement> = {},
  caption?: string,
): HTMLElement {
  const line = (tag: "th" | "td", cells: typeof head): HTMLElement =>
    element("tr", {}, ...cells.map((cell) => element(tag, {}, ...[cell].flat())));
  const lines = [line("th", head), ...rows.map((row) => line("td", row))];
  return div(
    "scroll",
    element("table", properties, caption && element("caption", {}, caption), ...lines),
  );
}

export interface Drawing {
  host: HTMLElement;
  redraw(): void;
}

/** A drawing that is made again whenever its width changes. */
export function responsive(className: string, draw: (width: number) => Element): Drawing {
  const host = div(className);
  let width = 0;
  const redraw = (): void => host.replaceChildren(draw(width));
  new ResizeObserver(() => {
    if (host.clientWidth === width || host.clientWidth === 0) return;
    width = host.clientWidth;
    requestAnimationFrame(redraw);
  }).observe(host);
  return { host, redraw };
}

/** A row of buttons of which one is pressed. */
export function choice(
  labels: readonly string[],
  first: number,
  choose: (index: number) => void,
): HTMLElement {
  const buttons = labels.map((label, index) => {
    const button = element("button", { ariaPressed: String(index === first) }, label);
    button.onclick = () => {
      for (const other of buttons) other.ariaPressed = String(other === button);
      choose(index);
    };
    return button;
  });
  return div("choice", ...buttons);
}

/** A button that is on or off. */
export function toggle(label: string, on: boolean, set: (on: boolean) => void): HTMLElement {
  const button = element("button", { ariaPressed: String(on) }, label);
  button.onclick = () => {
    const pressed = button.ariaPressed !== "true";
    button.ariaPressed = String(pressed);
    set(pressed);
  };
  return button;
}

/** Fills the page from the data that was packed into it. */
export async function showPage<Data>(sections: (data: Data) => Child[]): Promise<void> {
  const data = await unpack<Data>(document.getElementById("data")?.textContent ?? "");
  document.body.append(element("main", {}, ...sections(data)));
}
