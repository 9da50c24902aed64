// The village tab: the frame loop, the player's input, and the panels beside the map.

import { Village } from "./spa_demo.js";
import { byId, countItems, element, stepItem, whole } from "./dom.js";
import { Painter, TRADES } from "./painter.js";

const STABILITIES = ["0", "0.1", "0.2", "0.5", "1", "3", "max"];
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
/** A frame after a pause of the browser's counts as no more seconds than this. */
const LONGEST_FRAME = 0.1;

export function startVillage() {
  const village = new Village();
  const canvas = byId("map");
  const painter = new Painter(canvas, Village.ground());
  /** @type {import("./painter.js").Controls} */
  const controls = { chosen: 0, cursor: 0, showsCursor: false, dragged: null };
  /** @type {import("./painter.js").View} */
  let view = JSON.parse(village.view(0));

  /** @type {(text: string) => void} */
  const say = (text) => void (byId("news").textContent = text);
  /** @type {(id: string) => boolean} */
  const isPressed = (id) => byId(id).ariaPressed === "true";
  /** @type {(id: string, isOn: boolean) => void} */
  const press = (id, isOn) => void (byId(id).ariaPressed = String(isOn));

  /** @param {number} villager */
  function choose(villager) {
    controls.chosen = villager;
    TRADES.forEach((trade, at) => press(trade.name, at === villager));
  }

  /** @param {number} tile */
  function move(tile) {
    const [{ name }, place] = [TRADES[controls.chosen], painter.name(tile)];
    say(village.place(controls.chosen, tile) ? `You moved the ${name} to ${place}.` : `There is no room at ${place}.`);
    press("move", false);
  }

  /** @type {(tile: number, villager: number) => void} */
  function use(tile, villager) {
    if (isPressed("move")) move(tile);
    else if (villager >= 0) choose(villager);
    else say(village.touch(tile));
  }

  /** The villager on a tile, who is the chosen one if several are. */
  function villagerOn(/** @type {number} */ tile) {
    const isThere = view.villagers.map((it) => (it.progress > 0.5 ? it.towards : it.tile) === tile);
    return isThere[controls.chosen] ? controls.chosen : isThere.indexOf(true);
  }

  /** @type {{tile: number, villager: number} | null} */
  let pressed = null;
  canvas.addEventListener("pointerdown", (event) => {
    if (event.button !== 0) return;
    const tile = painter.tileAt(event);
    pressed = { tile, villager: isPressed("move") ? -1 : villagerOn(tile) };
    canvas.setPointerCapture(event.pointerId);
  });
  // A finger on a villager drags it, and anywhere else it scrolls the page.
  canvas.addEventListener("touchmove", (event) => pressed?.villager >= 0 && event.preventDefault(), { passive: false });
  canvas.addEventListener("pointermove", (event) => {
    Object.assign(controls, { cursor: painter.tileAt(event), showsCursor: event.pointerType === "mouse" });
    if (pressed?.villager >= 0 && (controls.dragged !== null || controls.cursor !== pressed.tile)) {
      choose(pressed.villager);
      controls.dragged = controls.cursor;
    }
  });
  canvas.addEventListener("pointerup", (event) => {
    if (controls.dragged !== null) move(painter.tileAt(event));
    else if (pressed?.tile === painter.tileAt(event)) use(pressed.tile, pressed.villager);
    pressed = controls.dragged = null;
  });
  canvas.addEventListener("pointercancel", () => (pressed = controls.dragged = null));
  for (const name of ["pointerleave", "blur"]) canvas.addEventListener(name, () => (controls.showsCursor = false));
  canvas.addEventListener("focus", () => (controls.showsCursor = canvas.matches(":focus-visible")));
  canvas.addEventListener("keydown", (event) => {
    if (event.key in ARROWS) {
      controls.cursor = painter.beside(controls.cursor, ARROWS[event.key]);
      say(painter.describe(controls.cursor, view, villagerOn(controls.cursor)));
    } else if (event.key === "Enter" || event.key === " ") {
      use(controls.cursor, villagerOn(controls.cursor));
    } else {
      if (event.key === "Escape") press("move", false);
      return;
    }
    controls.showsCursor = true;
    event.preventDefault();
  });

  const ruler = (/** @type {number} */ length, /** @type {(at: number) => string} */ mark) =>
    Array.from({ length }, (_, at) => element("span", "", mark(at)));
  byId("columns").append(...ruler(painter.width, (at) => painter.name(at)[0]));
  byId("rows").append(...ruler(painter.height, (at) => `${at + 1}`));
  TRADES.forEach(({ name, coat }, at) => {
    const button = Object.assign(element("button", "", name[0].toUpperCase() + name.slice(1)), { id: name });
    button.style.setProperty("--coat", coat);
    button.addEventListener("click", () => choose(at));
    byId("villagers").append(button);
  });
  byId("pause").addEventListener("click", () => press("pause", !isPressed("pause")));
  byId("move").addEventListener("click", () => {
    press("move", !isPressed("move"));
    if (!isPressed("move")) return;
    say(`Choose a tile for the ${TRADES[controls.chosen].name}.`);
    canvas.focus();
  });
  const setStability = () => {
    const stability = STABILITIES[byId("stability").value];
    village.set_stability(stability);
    byId("stability").ariaValueText = byId("stability-value").textContent = stability;
  };
  const setMethod = () => {
    const isFromScratch = byId("scratch").checked;
    village.set_from_scratch(isFromScratch);
    byId("scratch-row").ariaCurrent = String(isFromScratch);
    byId("repair-row").ariaCurrent = String(!isFromScratch);
  };
  byId("stability").addEventListener("input", setStability);
  byId("scratch").addEventListener("change", setMethod);
  setStability();
  setMethod();
  choose(0);
  press("pause", matchMedia("(prefers-reduced-motion: reduce)").matches);

  let [last, listed] = [performance.now(), ""];
  requestAnimationFrame(function frame(now) {
    const seconds = Math.min(Math.max(now - last, 0) / 1000, LONGEST_FRAME);
    last = now;
    if (!byId("village").hidden) {
      village.advance(isPressed("pause") || controls.dragged !== null ? 0 : seconds);
      view = JSON.parse(village.view(controls.chosen));
      painter.paint(view, controls);
      const heading = `The ${TRADES[controls.chosen].name} is ${view.villagers[controls.chosen].doing}`;
      const panels = JSON.stringify([heading, view.plan, view.comparison]);
      if (panels !== listed) list(heading, view);
      listed = panels;
    }
    requestAnimationFrame(frame);
  });
}

/** @type {(heading: string, view: import("./painter.js").View) => void} */
function list(heading, { plan, comparison }) {
  byId("chosen").textContent = heading;
  const counts = { planned: 0, kept: 0, dropped: 0, added: 0 };
  const items = plan.map((leg) => {
    const item = stepItem(leg.change, leg.text, leg.reason);
    item.classList.toggle("done", leg.done === leg.steps);
    item.ariaCurrent = leg.running ? "step" : null;
    counts[leg.change] += leg.steps;
    return item;
  });
  byId("plan").replaceChildren(...items);
  const isChanged = counts.kept + counts.dropped + counts.added > 0;
  byId("counts").replaceChildren(...(isChanged ? countItems(counts) : [element("span", "planned", `${counts.planned} steps, as first planned`)]));

  const { plans } = comparison;
  byId("broken").textContent = plans
    ? `Means over ${plans} broken ${plans === 1 ? "plan" : "plans"}, each solved both ways.`
    : "Break a plan to compare the two.";
  for (const method of ["repair", "scratch"]) {
    const { work, changes, cost } = comparison[method];
    const cells = [whole(work / plans), (changes / plans).toFixed(1), (cost / plans).toFixed(1)];
    byId(`${method}-row`).querySelectorAll("td").forEach((cell, at) => (cell.textContent = plans ? cells[at] : "–"));
  }
}
