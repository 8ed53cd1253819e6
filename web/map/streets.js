// The streets under the routes, from the depot's own map file. The daemon sends those around the view, with as much
// detail as its scale can show.

import { getStreets } from "../api.js";
import { byId } from "../dom.js";
import { on, store } from "../store.js";
import { camera, layer, trace } from "./camera.js";
import { paintLabels } from "./labels.js";

/** By rank, from motorways down: the fill, the width in metres, and the least width in pixels. */
const ROADS = /** @type {const} */ ([
  ["#f3d9a4", 16, 2.5],
  ["#fbf0c8", 12, 2],
  ["#fff", 9, 1.3],
  ["#fff", 7, 0.9],
  ["#fff", 4, 0.7],
]);
const EDGE = "#cfcbc0";
const WIDEST_PX = 16;
/** How much more than the view is fetched, and how far the scale may change before it is fetched again. */
const [SPARE, SLACK] = [1.8, 1.4];
const SETTLING_MS = 120;

/** @type {{drawing: Drawing, extent: number[], scale: number} | null} */
let loaded = null;
let isLoading = false;
let timer = 0;

const repaint = layer(byId("streets"), paint);

export function startStreets() {
  const loadSoon = () => {
    clearTimeout(timer);
    timer = window.setTimeout(load, SETTLING_MS);
  };
  camera.addEventListener("move", repaint);
  camera.addEventListener("move", loadSoon);
  on(["desk"], loadSoon);
}

export const hasStreets = () => loaded !== null;

function covers() {
  if (!loaded || Math.max(loaded.scale / camera.scale, camera.scale / loaded.scale) > SLACK) return false;
  const [[west, south, east, north], has] = [camera.extent(1), loaded.extent];
  return west >= has[0] && south >= has[1] && east <= has[2] && north <= has[3];
}

async function load() {
  if (!store.desk?.has_map || !store.isOnline || isLoading || covers()) return;
  const [extent, scale] = [camera.extent(SPARE), camera.scale];
  isLoading = true;
  const drawing = await getStreets([...extent, 1 / scale]).catch(() => null);
  isLoading = false;
  // Without one, the next poll asks again.
  if (!drawing) return;
  loaded = { drawing, extent, scale };
  repaint();
  load();
}

/** @param {CanvasRenderingContext2D} pen */
function paint(pen) {
  if (!loaded) return;
  const { roads, named_ways: namedWays } = loaded.drawing;
  /** @param {Position[][]} lines @param {string} colour @param {number} width */
  const stroke = (lines, colour, width) => {
    Object.assign(pen, { strokeStyle: colour, lineWidth: width, lineCap: "round" });
    pen.beginPath();
    for (const line of lines) trace(pen, line);
    pen.stroke();
  };
  const ranks = roads.map((lines, rank) => {
    const [fill, metres, least] = ROADS[rank];
    return { lines, fill, width: Math.min(Math.max(metres * camera.scale, least), WIDEST_PX) };
  });
  stroke(
    namedWays.map(([, line]) => line),
    EDGE,
    1,
  );
  ranks.reverse();
  // A narrow road is only its edge.
  for (const { lines, width } of ranks) stroke(lines, EDGE, width < 2 ? width : width + 1.5);
  for (const { lines, fill, width } of ranks) if (width >= 2) stroke(lines, fill, width);
  paintLabels(pen, loaded.drawing);
}
