// The PDDL tab. A search runs in slices, between which the page is drawn and can stop it.

import { Workbench } from "./spa_demo.js";
import { byId, countItems, element, stepItem, whole } from "./dom.js";

/** @typedef {{file: string, line: number | null, column: number | null, message: string}} Fault */

const SLICE_MILLISECONDS = 12;
const FILES = { domain: "domain", problem: "problem", "old plan": "old-plan" };
/** Of a long line, a fault shows so many characters on either side. */
const CONTEXT = 20;

/** @type {Workbench | null} */
let search = null;

export async function startWorkbench() {
  byId("run").addEventListener("click", start);
  byId("stop").addEventListener("click", () => end("Stopped."));
  byId("sample").addEventListener("change", loadSample);
  await loadSample();
}

async function loadSample() {
  const sample = byId("sample").value;
  const read = async (/** @type {string} */ id) => (await fetch(`samples/${sample}/${id}.pddl`)).text();
  const texts = await Promise.all(Object.values(FILES).map(read));
  Object.values(FILES).forEach((id, at) => (byId(id).value = texts[at]));
  clear();
  end("Paste your own files, or repair the sample.");
}

function clear() {
  for (const id of ["work", "faults", "repair-counts", "repair"]) byId(id).replaceChildren();
  for (const id of Object.values(FILES)) byId(id).ariaInvalid = null;
}

/** @param {string} verdict */
function end(verdict) {
  search?.free();
  search = null;
  byId("verdict").textContent = verdict;
  if (document.activeElement === byId("stop")) byId("run").focus();
  byId("stop").disabled = true;
}

function start() {
  clear();
  end("Searching…");
  try {
    search = new Workbench(...Object.values(FILES).map((id) => byId(id).value));
  } catch (error) {
    if (typeof error !== "string") throw error;
    const fault = JSON.parse(error);
    byId("faults").append(faultItem(fault));
    byId(FILES[fault.file]).ariaInvalid = "true";
    return end(`The ${fault.file} has an error.`);
  }
  byId("stop").disabled = false;
  setTimeout(slice, 0, search);
}

/** @param {Workbench} own */
function slice(own) {
  if (own !== search) return;
  const json = own.run(SLICE_MILLISECONDS);
  byId("work").textContent = `${whole(own.work())} units of work`;
  if (json === undefined) return void setTimeout(slice, 0, own);
  const outcome = JSON.parse(json);
  if (outcome.failure) return end(`No plan: ${outcome.failure}.`);
  byId("faults").append(...outcome.notes.map(faultItem));
  byId("repair-counts").append(...countItems(outcome));
  byId("repair").append(...outcome.rows.map((row) => stepItem(row.change, `${row.number ? `${row.number}. ` : ""}${row.text}`, row.reason)));
  if (outcome.unlisted) byId("repair").append(stepItem("planned", `and ${whole(outcome.unlisted)} more`, null));
  const steps = outcome.kept + outcome.added;
  end(`A plan of ${whole(steps)} ${steps === 1 ? "step" : "steps"}, at a cost of ${outcome.cost}.`);
}

/** @param {Fault} fault */
function faultItem({ file, line, column, message }) {
  const item = element("div", "fault", element("p", "", line ? `Line ${line} of the ${file}: ${message}` : message));
  const area = byId(FILES[file]);
  const lines = area.value.split("\n", line ?? 0);
  if (!line || lines.length < line) return item;
  const [text, at] = [lines.pop(), (column ?? 1) - 1];
  const from = Math.max(at - CONTEXT, 0);
  const excerpt = [...text].slice(from, at + CONTEXT).join("").replaceAll("\t", " ");
  const button = element("button", "", `Go to line ${line}`);
  button.addEventListener("click", () => {
    const start = lines.reduce((sum, before) => sum + before.length + 1, 0);
    area.focus();
    area.setSelectionRange(start, start + text.length);
    area.scrollTop = (line - 3) * parseFloat(getComputedStyle(area).lineHeight);
  });
  item.append(element("pre", "", `${excerpt}\n${" ".repeat(at - from)}^`), button);
  return item;
}
