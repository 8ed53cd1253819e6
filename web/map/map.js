// What the pointer and the keyboard do on the map.

import { byId } from "../dom.js";
import { SLACK_PX, dropZone, mayDrag } from "../editing/drag.js";
import { bestPlaceOn, placeOnTrip } from "../plan.js";
import { focusOn, on, selectByClick, selectNothing, store } from "../store.js";
import { whereIs } from "../words.js";
import { camera, layer } from "./camera.js";
import { isOnPin, isPicking, paintPicker, putPin, stopPicking } from "./picker.js";
import { paintRoutes, stopAt } from "./routes.js";
import { hasStreets, startStreets } from "./streets.js";

const STEP_PX = 40;
const ZOOM_STEP = 1.6;

const canvas = byId("routes");
/** The day that the view was last fitted to. */
let fitted = "";

export function startMap() {
  const repaint = layer(canvas, (pen) => {
    paintRoutes(pen);
    paintPicker(pen);
  });
  const resize = () => {
    camera.size = [canvas.clientWidth, canvas.clientHeight];
    camera.lookAt(camera.centre);
  };
  camera.addEventListener("move", repaint);
  new ResizeObserver(resize).observe(canvas);
  on(["plan", "selection"], repaint);
  // By the next frame, the panels around the map have their sizes.
  on(["plan"], () => requestAnimationFrame(() => [resize, fitNewDay].forEach((step) => step())));
  on(["desk"], showCredit);
  on(["reveal"], reveal);
  startStreets();

  canvas.addEventListener("pointerdown", onPress);
  canvas.addEventListener("pointermove", onHover);
  canvas.addEventListener("wheel", onWheel, { passive: false });
  canvas.addEventListener("dblclick", (event) => camera.zoom(2, pixelOf(event)));
  canvas.addEventListener("keydown", onKey);
  document.addEventListener("keydown", (event) => event.key === "Escape" && stopPicking());
  byId("zoom-in").addEventListener("click", () => zoomOnSelection(ZOOM_STEP));
  byId("zoom-out").addEventListener("click", () => zoomOnSelection(1 / ZOOM_STEP));
  byId("zoom-all").addEventListener("click", showAll);
  dropZone(canvas, dropAt);
}

function showAll() {
  const { plan } = store;
  const courses = plan?.vehicles.flatMap((vehicle) => vehicle.trips).flatMap((trip) => trip.course) ?? [];
  camera.fit([[0, 0], ...courses, ...(plan?.orders.flatMap(({ at }) => (at ? [at] : [])) ?? [])]);
  focusOn(null);
}

function fitNewDay() {
  if (!store.plan?.stops.length || fitted === store.date) return;
  fitted = store.date;
  showAll();
}

function reveal() {
  const { at } = store.selection[0].order;
  if (at && !camera.shows(camera.toPixel(at), 12)) camera.lookAt(at);
}

function showCredit() {
  const map = hasStreets() ? "© OpenStreetMap contributors" : "The map is not ready yet";
  byId("credit").textContent = store.desk?.has_map ? map : (store.plan?.credit ?? "");
}

/** @param {MouseEvent} event @returns {Pixel} */
function pixelOf({ x, y }) {
  const { left, top } = canvas.getBoundingClientRect();
  return [x - left, y - top];
}

/** A stop that is dropped on another follows it. With Shift, it goes where it fits best on that vehicle. @param {PointerEvent} event */
function dropAt(event) {
  const place = stopAt(pixelOf(event))?.on;
  if (!place) return null;
  const { vehicle, trip, number } = place;
  return { target: event.shiftKey || trip.has_begun ? bestPlaceOn(vehicle.name) : placeOnTrip(vehicle, trip, number) };
}

/** A press drags a stop or the pin, or else pans. If it does not move, it is a click. @param {PointerEvent} press */
function onPress(press) {
  if (press.button !== 0) return;
  const stop = isPicking() ? null : stopAt(pixelOf(press));
  const [dragsStop, dragsPin] = [stop && mayDrag(stop, press), isOnPin(pixelOf(press))];
  const listening = new AbortController();
  let [last, hasMoved] = [press, false];
  const onMove = (/** @type {PointerEvent} */ event) => {
    hasMoved ||= Math.hypot(event.x - press.x, event.y - press.y) >= SLACK_PX;
    if (!hasMoved || dragsStop) return;
    if (dragsPin) putPin(camera.toPosition(pixelOf(event)));
    else camera.pan([event.x - last.x, event.y - last.y]);
    last = event;
  };
  const onRelease = (/** @type {PointerEvent} */ event) => {
    listening.abort();
    if (hasMoved || event.type === "pointercancel") return;
    if (isPicking()) putPin(camera.toPosition(pixelOf(event)));
    else if (stop) selectByClick(stop, event);
    else selectNothing();
  };
  addEventListener("pointermove", onMove, { signal: listening.signal });
  addEventListener("pointerup", onRelease, { signal: listening.signal });
  addEventListener("pointercancel", onRelease, { signal: listening.signal });
}

/** @param {PointerEvent} event */
function onHover(event) {
  const stop = isPicking() || event.buttons ? null : stopAt(pixelOf(event));
  canvas.classList.toggle("on-stop", stop !== null);
  canvas.title = stop ? `${stop.order.name}: ${whereIs(stop)}` : "";
}

/** @param {WheelEvent} event */
function onWheel(event) {
  event.preventDefault();
  const pixels = event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? event.deltaY : 30 * event.deltaY;
  camera.zoom(Math.exp(-pixels / 300), pixelOf(event));
}

/** With Shift, an arrow pans in small steps. @param {KeyboardEvent} event */
function onKey(event) {
  const step = event.shiftKey ? STEP_PX / 10 : STEP_PX;
  /** @type {Record<string, (() => void) | undefined>} */
  const keys = {
    ArrowLeft: () => camera.pan([step, 0]),
    ArrowRight: () => camera.pan([-step, 0]),
    ArrowUp: () => camera.pan([0, step]),
    ArrowDown: () => camera.pan([0, -step]),
    "+": () => camera.zoom(ZOOM_STEP),
    "=": () => camera.zoom(ZOOM_STEP),
    "-": () => camera.zoom(1 / ZOOM_STEP),
    0: showAll,
    Enter: () => putPin(camera.centre),
  };
  const action = event.ctrlKey || event.metaKey ? undefined : keys[event.key];
  if (!action) return;
  event.preventDefault();
  action();
}

/** The selected stop stays in view, if it is. @param {number} factor */
function zoomOnSelection(factor) {
  const at = store.selection[0]?.order.at;
  const pixel = at && camera.toPixel(at);
  camera.zoom(factor, pixel && camera.shows(pixel, 0) ? pixel : undefined);
}
