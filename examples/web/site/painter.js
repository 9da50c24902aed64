// Draws the village on its canvas, and knows where its tiles are. One unit of the drawing is one tile.

import * as sprites from "./sprites.js";

/**
 * @typedef {{home: number, tile: number, towards: number, progress: number, berries: boolean, water: boolean,
 *   isStuck: boolean, doing: string}} Villager
 * @typedef {{text: string, reason: string, change: import("./dom.js").Change, tiles: number[], steps: number,
 *   done: number, running: boolean}} Leg
 * @typedef {{work: number, changes: number, cost: number}} Tally
 * @typedef {{walls: number[], bare: number[], villagers: Villager[], plan: Leg[],
 *   comparison: {plans: number, repair: Tally, scratch: Tally}}} View
 * @typedef {{chosen: number, cursor: number, showsCursor: boolean, dragged: number | null}} Controls
 */

export const TRADES = [
  { name: "baker", coat: "#e8873a" },
  { name: "smith", coat: "#7a5bc7" },
  { name: "miller", coat: "#e0b522" },
  { name: "weaver", coat: "#d8558f" },
  { name: "potter", coat: "#1f9c95" },
];
const TONES = { planned: "#4a5568", kept: "#4a5568", added: "#0b62c9", dropped: "#c2331f" };
const GROUND_NAMES = { ".": "grass", ",": "a path", "=": "a bridge", "~": "the river", T: "a tree", b: "a bush", W: "a well" };

export class Painter {
  /** @param {HTMLCanvasElement} canvas @param {string[]} rows */
  constructor(canvas, rows) {
    Object.assign(this, { canvas, rows, width: rows[0].length, height: rows.length, ground: [...rows.join("")] });
    this.pen = canvas.getContext("2d");
    this.backdrop = document.createElement("canvas");
  }

  /** @type {(tile: number) => [number, number]} */
  centre = (tile) => [(tile % this.width) + 0.5, Math.floor(tile / this.width) + 0.5];

  /** @type {(x: number, y: number) => number} The tile at a point, or the nearest. */
  tileNear = (x, y) =>
    Math.min(Math.max(Math.floor(x), 0), this.width - 1) + this.width * Math.min(Math.max(Math.floor(y), 0), this.height - 1);

  /** @type {(tile: number) => string} */
  name = (tile) => String.fromCharCode(65 + (tile % this.width)) + (Math.floor(tile / this.width) + 1);

  /** @param {PointerEvent} event */
  tileAt(event) {
    const box = this.canvas.getBoundingClientRect();
    return this.tileNear(((event.clientX - box.x) / box.width) * this.width, ((event.clientY - box.y) / box.height) * this.height);
  }

  /** @param {number} tile @param {[number, number]} direction */
  beside(tile, [right, down]) {
    const [x, y] = this.centre(tile);
    return this.tileNear(x + right, y + down);
  }

  /** @param {number} tile @param {View} view @param {number} villager */
  describe(tile, view, villager) {
    const ground = view.walls.includes(tile) ? "a wall" : view.bare.includes(tile) ? "a bare bush" : GROUND_NAMES[this.ground[tile]];
    return `${this.name(tile)}: ${ground ?? "a house"}${villager >= 0 ? `, with the ${TRADES[villager].name}` : ""}.`;
  }

  /** @param {View} view @param {Controls} controls */
  paint(view, controls) {
    const { canvas, pen } = this;
    const scale = Math.max(Math.round((canvas.clientWidth * devicePixelRatio) / this.width), 1);
    if (canvas.width !== scale * this.width) this.resize(scale, view);
    pen.resetTransform();
    pen.drawImage(this.backdrop, 0, 0);
    pen.scale(scale, scale);
    pen.lineCap = pen.lineJoin = "round";

    this.ground.forEach((mark, tile) => {
      if (mark === "b") at(pen, this.centre(tile), () => sprites.bush(pen, !view.bare.includes(tile)));
    });
    const places = view.villagers.map((villager, index) => {
      const [[x, y], [toX, toY]] = [this.centre(villager.tile), this.centre(villager.towards)];
      const isDragged = index === controls.chosen && controls.dragged !== null;
      return isDragged ? this.centre(controls.dragged) : [x + (toX - x) * villager.progress, y + (toY - y) * villager.progress];
    });
    this.route(view.plan, places[controls.chosen]);
    for (const tile of view.walls) at(pen, this.centre(tile), () => sprites.wall(pen));
    for (const index of [...places.keys()].sort((a, b) => places[a][1] - places[b][1])) {
      at(pen, places[index], () => sprites.villager(pen, view.villagers[index], TRADES[index].coat, index === controls.chosen));
    }
    if (controls.showsCursor) at(pen, this.centre(controls.cursor), () => sprites.cursor(pen));
  }

  /** Draws what never changes. @param {number} scale @param {View} view */
  resize(scale, view) {
    for (const canvas of [this.canvas, this.backdrop]) Object.assign(canvas, { width: scale * this.width, height: scale * this.height });
    const pen = this.backdrop.getContext("2d");
    pen.scale(scale, scale);
    pen.lineCap = pen.lineJoin = "round";
    const each = (/** @type {(mark: string, tile: number) => void} */ draw) =>
      this.ground.forEach((mark, tile) => at(pen, this.centre(tile), () => draw(mark, tile)));
    each((mark, tile) => ("~=".includes(mark) ? sprites.river(pen, tile) : sprites.grass(pen, tile, this.centre(tile))));
    each((mark, tile) => {
      const isLinked = (/** @type {[number, number]} */ way) => /[,=W\d]/.test(this.ground[this.beside(tile, way)]);
      if (",=".includes(mark)) sprites.path(pen, [[1, 0], [-1, 0], [0, 1], [0, -1]].filter(isLinked));
    });
    each((mark, tile) => {
      const owner = view.villagers.findIndex((villager) => villager.home === tile);
      if (owner >= 0) sprites.house(pen, TRADES[owner].coat);
      else ({ "=": sprites.bridge, T: sprites.tree, W: sprites.well })[mark]?.(pen);
    });
  }

  /** @param {Leg[]} plan @param {[number, number]} start Where the villager is. */
  route(plan, start) {
    const { pen } = this;
    const legs = plan.filter((leg) => leg.done < leg.steps);
    const isDropped = (/** @type {Leg} */ leg) => leg.change === "dropped";
    const points = (/** @type {Leg} */ leg) => leg.tiles.slice(leg.done).map((tile, step) => (leg.running && step === 0 ? start : this.centre(tile)));
    const ordered = [...legs.filter(isDropped), ...legs.filter((leg) => !isDropped(leg))];
    for (const leg of legs.filter((it) => !isDropped(it))) sprites.trailEdge(pen, points(leg));
    for (const leg of ordered) sprites.trail(pen, points(leg), TONES[leg.change], isDropped(leg));
    for (const leg of ordered.filter((it) => it.tiles.length === 1)) {
      at(pen, this.centre(leg.tiles[0]), () => sprites.target(pen, TONES[leg.change], isDropped(leg)));
    }
  }
}

/** @type {(pen: CanvasRenderingContext2D, point: [number, number], draw: () => void) => void} */
function at(pen, [x, y], draw) {
  pen.save();
  pen.translate(x, y);
  draw();
  pen.restore();
}
