// What both tabs build their lists from. Text is only ever set as text, never as markup.

/** @typedef {"planned" | "kept" | "dropped" | "added"} Change */

/** @type {(id: string) => HTMLElement} */
export const byId = (id) => document.getElementById(id);

/** @type {(tag: string, className: string, ...children: (Node | string)[]) => HTMLElement} */
export function element(tag, className, ...children) {
  const node = Object.assign(document.createElement(tag), { className });
  node.append(...children);
  return node;
}

/** @type {(change: Change, text: string, reason: string | null) => HTMLElement} */
export function stepItem(change, text, reason) {
  const mark = element("span", "mark", change === "planned" ? "" : change);
  return element("li", change, element("span", "step", text), mark, element("span", "hint", reason ?? ""));
}

/** @type {(counts: {kept: number, dropped: number, added: number}) => HTMLElement[]} */
export const countItems = (counts) =>
  ["kept", "dropped", "added"].map((change) => element("span", change, `${counts[change]} ${change}`));

/** @type {(value: number) => string} */
export const whole = (value) => Math.round(value).toLocaleString("en");
