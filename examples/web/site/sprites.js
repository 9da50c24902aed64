// The things on the map. Each is drawn around the origin, in a tile that is one unit wide.

/** @typedef {CanvasRenderingContext2D} Pen @typedef {[number, number]} Point */

const SHADOW = "#1d2b1a30";

/** @type {(pen: Pen, colour: string, x: number, y: number, rx: number, ry?: number) => void} */
function blob(pen, colour, x, y, rx, ry = rx) {
  pen.beginPath();
  pen.ellipse(x, y, rx, ry, 0, 0, 2 * Math.PI);
  pen.fillStyle = colour;
  pen.fill();
}

/** @type {(pen: Pen, colour: string, x: number, y: number, width: number, height: number, radius?: number) => void} */
function box(pen, colour, x, y, width, height, radius = 0) {
  pen.beginPath();
  pen.roundRect(x, y, width, height, radius);
  pen.fillStyle = colour;
  pen.fill();
}

/** @type {(pen: Pen, colour: string, width: number, points: Point[]) => void} */
function line(pen, colour, width, points) {
  pen.beginPath();
  for (const [x, y] of points) pen.lineTo(x, y);
  Object.assign(pen, { strokeStyle: colour, lineWidth: width });
  pen.stroke();
}

/** @type {(pen: Pen, colour: string, width: number, rise: number, eaves: number) => void} */
function roof(pen, colour, width, rise, eaves) {
  line(pen, colour, 0.06, [[-width, eaves], [0, eaves - rise], [width, eaves], [-width, eaves]]);
  pen.fillStyle = colour;
  pen.fill();
}

/** A number from -0.5 to 0.5 that is always the same for one seed. */
const jitter = (/** @type {number} */ seed) => (Math.abs(Math.sin(seed * 12.9898) * 43758.5453) % 1) - 0.5;

/** @type {(pen: Pen, text: string, point: Point, size: number, colour: string) => void} */
function label(pen, text, [x, y], size, colour) {
  pen.save();
  // Browsers round tiny font sizes.
  pen.translate(x, y);
  pen.scale(size / 20, size / 20);
  Object.assign(pen, { font: "bold 20px system-ui, sans-serif", textAlign: "center", textBaseline: "middle", fillStyle: colour });
  pen.fillText(text, 0, 1);
  pen.restore();
}

/** @type {(pen: Pen, tile: number, centre: Point) => void} */
export function grass(pen, tile, [column, row]) {
  box(pen, (column + row) % 2 ? "#b5d98a" : "#add281", -0.5, -0.5, 1, 1);
  const [x, y, kind] = [0.6 * jitter(tile * 3), 0.6 * jitter(tile * tile), jitter(tile * 7 + 1)];
  if (kind > 0.15) line(pen, "#8fbb66", 0.03, [[x - 0.06, y - 0.07], [x - 0.02, y], [x, y - 0.09], [x + 0.02, y], [x + 0.07, y - 0.06]]);
  if (kind < -0.4) {
    blob(pen, "#fffdf0", x, y, 0.05);
    blob(pen, "#f0c443", x, y, 0.02);
  }
}

/** @type {(pen: Pen, tile: number) => void} */
export function river(pen, tile) {
  box(pen, "#e3d9a8", -0.5, -0.5, 1, 1);
  box(pen, "#7cc3e4", -0.43, -0.5, 0.86, 1);
  for (const y of [-0.25, 0.22]) {
    const x = 0.4 * jitter(tile * 5 + 100 * y);
    line(pen, "#c9ebf8", 0.035, [[x - 0.12, y], [x - 0.04, y - 0.03], [x + 0.04, y + 0.02], [x + 0.12, y - 0.01]]);
  }
}

/** @type {(pen: Pen, directions: Point[]) => void} */
export function path(pen, directions) {
  for (const [x, y] of directions) line(pen, "#ecdcae", 0.6, [[0, 0], [0.7 * x, 0.7 * y]]);
}

/** @param {Pen} pen */
export function bridge(pen) {
  for (let plank = 0; plank < 6; plank++) box(pen, plank % 2 ? "#c1915a" : "#cda06a", -0.54 + 0.18 * plank, -0.34, 0.18, 0.68);
  for (const y of [-0.35, 0.35]) line(pen, "#8a5f35", 0.07, [[-0.54, y], [0.54, y]]);
}

/** @param {Pen} pen */
export function tree(pen) {
  blob(pen, SHADOW, 0.03, 0.38, 0.3, 0.08);
  box(pen, "#7c5632", -0.06, 0.1, 0.12, 0.3, 0.03);
  roof(pen, "#2f6b45", 0.3, 0.4, 0.2);
  roof(pen, "#3b8053", 0.23, 0.36, -0.04);
}

/** @type {(pen: Pen, isRipe: boolean) => void} */
export function bush(pen, isRipe) {
  blob(pen, SHADOW, 0.02, 0.3, 0.36, 0.09);
  for (const [x, y] of [[-0.17, 0.1], [0.17, 0.1], [0, -0.08], [0, 0.12]]) blob(pen, isRipe ? "#4c9a4c" : "#8aa36b", x, y, 0.22);
  for (const [x, y] of isRipe ? [[-0.2, 0.08], [0.02, -0.14], [0.21, 0.05], [0, 0.16]] : []) {
    blob(pen, "#e0334b", x, y, 0.07);
    blob(pen, "#ffffffb0", x - 0.02, y - 0.025, 0.02);
  }
}

/** @param {Pen} pen */
export function well(pen) {
  blob(pen, SHADOW, 0.03, 0.34, 0.36, 0.1);
  box(pen, "#9aa0a6", -0.29, 0.08, 0.58, 0.3, 0.1);
  blob(pen, "#c5cacf", 0, 0.1, 0.29, 0.12);
  blob(pen, "#3d9bd1", 0, 0.1, 0.2, 0.07);
  for (const x of [-0.25, 0.25]) line(pen, "#7c5632", 0.05, [[x, 0.08], [x, -0.2]]);
  roof(pen, "#8a5f35", 0.33, 0.2, -0.2);
}

/** @type {(pen: Pen, colour: string) => void} */
export function house(pen, colour) {
  blob(pen, SHADOW, 0.04, 0.39, 0.44, 0.08);
  box(pen, "#fbf3df", -0.33, -0.08, 0.66, 0.48, 0.03);
  box(pen, "#8d8478", 0.17, -0.38, 0.1, 0.22);
  roof(pen, colour, 0.41, 0.34, -0.06);
  box(pen, "#7c5632", -0.21, 0.12, 0.18, 0.28, 0.03);
  box(pen, "#8ccbe8", 0.07, 0.11, 0.16, 0.15, 0.02);
}

/** @param {Pen} pen */
export function wall(pen) {
  box(pen, SHADOW, -0.42, -0.36, 0.92, 0.86, 0.08);
  box(pen, "#666c74", -0.47, -0.44, 0.94, 0.88, 0.07);
  [[0.44, 0.44], [0.24, 0.4, 0.24], [0.44, 0.44]].forEach((stones, row) => {
    let x = -0.425;
    for (const width of stones) {
      box(pen, row === 1 ? "#a9afb6" : "#b9bec4", x, -0.4 + 0.275 * row, width - 0.03, 0.245, 0.04);
      x += width;
    }
  });
}

/** @type {(pen: Pen, state: import("./painter.js").Villager, coat: string, isChosen: boolean) => void} */
export function villager(pen, state, coat, isChosen) {
  if (isChosen) blob(pen, "#ffffffe0", 0, 0.27, 0.36, 0.17);
  blob(pen, SHADOW, 0, 0.28, 0.22, 0.08);
  pen.translate(0, -0.05 * Math.abs(Math.sin(2 * Math.PI * state.progress)));
  box(pen, "#2c3329", -0.215, -0.085, 0.43, 0.39, [0.2, 0.2, 0.08, 0.08]);
  blob(pen, "#2c3329", 0, -0.2, 0.185);
  box(pen, coat, -0.19, -0.06, 0.38, 0.34, [0.18, 0.18, 0.06, 0.06]);
  blob(pen, coat, 0, -0.2, 0.16);
  blob(pen, "#f8dcb8", 0, -0.17, 0.12, 0.11);
  for (const x of [-0.045, 0.045]) blob(pen, "#2c3329", x, -0.18, 0.018);
  for (const [isHeld, x, colour] of [[state.berries, -0.26, "#e0334b"], [state.water, 0.26, "#3d9bd1"]]) {
    if (!isHeld) continue;
    box(pen, "#7c5632", x - 0.09, 0.1, 0.18, 0.16, 0.04);
    blob(pen, colour, x, 0.1, 0.09, 0.055);
  }
  if (state.isStuck || state.doing === "fed") {
    blob(pen, "#fff", 0.3, -0.34, 0.16);
    label(pen, state.isStuck ? "?" : "♥", [0.3, -0.34], 0.24, "#c2331f");
  }
}

/** @type {(pen: Pen, points: Point[]) => void} */
export const trailEdge = (pen, points) => line(pen, "#fff", 0.18, points);

/** @type {(pen: Pen, points: Point[], colour: string, isDropped: boolean) => void} */
export function trail(pen, points, colour, isDropped) {
  pen.setLineDash(isDropped ? [0.12, 0.2] : []);
  line(pen, colour, isDropped ? 0.09 : 0.11, points);
  pen.setLineDash([]);
}

/** @type {(pen: Pen, colour: string, isDropped: boolean) => void} */
export function target(pen, colour, isDropped) {
  const ring = Array.from({ length: 33 }, (_, at) => [0.5 * Math.cos((at * Math.PI) / 16), 0.5 * Math.sin((at * Math.PI) / 16)]);
  pen.setLineDash(isDropped ? [0.1, 0.16] : []);
  line(pen, colour, 0.06, ring);
}

/** @param {Pen} pen */
export function cursor(pen) {
  const square = [[-0.46, -0.46], [0.46, -0.46], [0.46, 0.46], [-0.46, 0.46], [-0.46, -0.46]];
  line(pen, "#22291f", 0.08, square);
  line(pen, "#fff", 0.04, square);
}
