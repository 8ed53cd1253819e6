// The plan on the map: lines, stops, depots, and a ruler.

import { ALARM, INK, lookOf, outline } from "../looks.js";
import { store } from "../store.js";
import { camera, trace, write } from "./camera.js";

/** With more stops in view, only those of the vehicle that stands out are numbered. */
const MOST_NUMBERED = 70;
const FADED = 0.22;
const REACH_PX = 11;

/** @typedef {{stop: Stop, at: Pixel}} Marker */

/** @param {Stop} stop */
const standsOut = (stop) => stop.on?.vehicle.name === store.focus || store.selection.includes(stop);

/** Those in view, in the order that they are painted. @returns {Marker[]} */
function markers() {
  const placed = (store.plan?.stops ?? []).flatMap((stop) =>
    stop.order.at ? { stop, at: camera.toPixel(stop.order.at) } : [],
  );
  const height = (/** @type {Marker} */ { stop }) =>
    Number(standsOut(stop)) + Number(!stop.on) + 2 * Number(store.selection.includes(stop));
  return placed.filter(({ at }) => camera.shows(at, -REACH_PX)).sort((a, b) => height(a) - height(b));
}

/** The nearest within reach, and of equals the topmost. @param {Pixel} pixel */
export function stopAt([x, y]) {
  const gap = (/** @type {Marker} */ { at }) => Math.hypot(at[0] - x, at[1] - y);
  const near = markers().filter((marker) => gap(marker) <= REACH_PX);
  return (
    near
      .reverse()
      .sort((a, b) => gap(a) - gap(b))
      .at(0)?.stop ?? null
  );
}

/** @param {CanvasRenderingContext2D} pen */
export function paintRoutes(pen) {
  const { plan, focus } = store;
  if (plan) {
    const inFocus = (/** @type {Vehicle} */ vehicle) => Number(vehicle.name === focus);
    [...plan.vehicles].sort((a, b) => inFocus(a) - inFocus(b)).forEach((vehicle) => paintCourses(pen, plan, vehicle));
    const shown = markers();
    for (const marker of shown) paintStop(pen, plan, marker, shown.length <= MOST_NUMBERED && !focus);
    pen.globalAlpha = 1;
  }
  for (const base of plan?.bases ?? [{ id: "depot", at: [0, 0], is_depot: true }]) paintBase(pen, base);
  paintNames(pen);
  paintRuler(pen);
}

/** @param {CanvasRenderingContext2D} pen @param {Plan} plan @param {Vehicle} vehicle */
function paintCourses(pen, plan, vehicle) {
  const [{ colour, dash }, isFocus] = [lookOf(plan, vehicle), vehicle.name === store.focus];
  const usualWidth = plan.stops.length > 300 ? 1.2 : 2.2;
  pen.globalAlpha = store.focus && !isFocus ? FADED : 0.9;
  Object.assign(pen, { strokeStyle: colour, lineWidth: isFocus ? 3.5 : usualWidth });
  pen.setLineDash(isFocus ? [] : dash);
  pen.beginPath();
  for (const trip of vehicle.trips) trace(pen, trip.course);
  pen.stroke();
  pen.setLineDash([]);
}

/** @param {CanvasRenderingContext2D} pen @param {Plan} plan @param {Marker} marker @param {boolean} numbersAll */
function paintStop(pen, plan, { stop, at }, numbersAll) {
  const [isSelected, isLarge] = [store.selection.includes(stop), numbersAll || standsOut(stop)];
  pen.globalAlpha = store.focus && stop.on && !standsOut(stop) ? 2 * FADED : 1;
  if (!stop.on) {
    outline(pen, 0, at, 9);
    pen.fillStyle = isSelected ? INK : ALARM;
    pen.fill();
    return mark(pen, "✕", at, "#fff");
  }
  const { colour, corners } = lookOf(plan, stop.on.vehicle);
  outline(pen, corners, at, isLarge ? 8 : 3.6);
  if (isLarge) Object.assign(pen, { fillStyle: isSelected ? INK : "#fff", strokeStyle: colour, lineWidth: 2.2 });
  else Object.assign(pen, { fillStyle: colour, strokeStyle: "#fff", lineWidth: 0.8 });
  pen.fill();
  pen.stroke();
  if (isLarge) mark(pen, String(stop.on.number), at, isSelected ? "#fff" : INK);
  if (stop.order.doubt) {
    pen.font = "bold 15px system-ui, sans-serif";
    write(pen, "?", [at[0] + 12, at[1] - 10], ALARM);
  }
}

/** @param {CanvasRenderingContext2D} pen @param {string} text @param {Pixel} at @param {string} colour */
export function mark(pen, text, [x, y], colour) {
  Object.assign(pen, { font: "bold 10px system-ui, sans-serif", fillStyle: colour });
  pen.fillText(text, x, y + 0.5);
}

/** @param {CanvasRenderingContext2D} pen @param {Overview["bases"][number]} base */
function paintBase(pen, { id, at, is_depot: isDepot }) {
  const [x, y] = camera.toPixel(at);
  Object.assign(pen, { fillStyle: isDepot ? INK : "#fff", strokeStyle: isDepot ? "#fff" : INK, lineWidth: 1.5 });
  pen.beginPath();
  for (const [right, down] of [
    [0, -10],
    [8, -3],
    [8, 7],
    [-8, 7],
    [-8, -3],
  ])
    pen.lineTo(x + right, y + down);
  pen.closePath();
  pen.fill();
  pen.stroke();
  pen.font = "bold 11px system-ui, sans-serif";
  write(pen, id, [x, y + 16], INK);
}

/** @param {CanvasRenderingContext2D} pen */
function paintNames(pen) {
  pen.font = "bold 13px system-ui, sans-serif";
  for (const { name, at } of store.selection.slice(-5).map((stop) => stop.order)) {
    if (!at) continue;
    const [x, y] = camera.toPixel(at);
    write(pen, name.slice(0, 40), [x, y - 20], INK);
  }
}

/** @param {CanvasRenderingContext2D} pen */
function paintRuler(pen) {
  const most = 110 / camera.scale;
  const magnitude = 10 ** Math.floor(Math.log10(most));
  const metres = [5, 2, 1].map((digit) => digit * magnitude).find((round) => round <= most) ?? magnitude;
  const [width, y] = [metres * camera.scale, camera.size[1] - 8];
  pen.font = "11px system-ui, sans-serif";
  write(pen, metres < 1000 ? `${metres} m` : `${metres / 1000} km`, [10 + width / 2, y - 8], INK);
  pen.fillRect(10, y, width, 2);
}
