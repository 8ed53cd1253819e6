// The list: what is unplanned, and then each vehicle with its trips.

import { button, byId, byKey, classes, fill, h } from "../dom.js";
import { printAgain, putBack, setLock, takeOff } from "../editing/actions.js";
import { dropZone } from "../editing/drag.js";
import { lookOf, swatch } from "../looks.js";
import { bestPlaceOn, newTripOf, placeOnTrip } from "../plan.js";
import { canEdit, focusOn, isPending, on, store, today, whenChanged } from "../store.js";
import { counted, during } from "../words.js";
import { isAllLocked, stopRow } from "./stop-row.js";

/** On a larger day, the vehicles begin folded. */
const MOST_STOPS_UNFOLDED = 120;

const list = byId("vehicles");
/** By vehicle, where the dispatcher has chosen. @type {Map<string, boolean>} */
const unfolded = new Map();
let areWarningsUnfolded = false;

export function startVehicles() {
  on(["plan"], draw);
  on(
    ["desk"],
    whenChanged(() => [store.desk?.pending, canEdit(), store.plan ? 0 : today()], draw),
  );
  on(["selection"], markSelection);
  on(["reveal"], reveal);
  list.addEventListener("keydown", (event) => {
    const rows = [...list.querySelectorAll(".stop, [aria-expanded]")];
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    const next = step && rows[rows.findIndex((row) => row === event.target) + step];
    if (!(next instanceof HTMLElement)) return;
    event.preventDefault();
    next.focus();
  });
}

function draw() {
  const { plan } = store;
  if (!plan) {
    const hasFiles = today()?.files.length;
    const text = hasFiles
      ? "The plan is on its way …"
      : "This day has no orders yet. Drop an order file onto this page.";
    return fill(list, store.desk && h("p", { class: "faint" }, text));
  }
  const left = plan.stops.filter((stop) => stop.left);
  const unplanned = h("h2", {}, `${left.length} unplanned`);
  fill(
    list,
    plan.warnings.length > 0 && warnings(plan.warnings),
    left.length > 0 && h("section", { class: "vehicle unplanned" }, unplanned, h("ol", {}, ...left.map(stopRow))),
    ...plan.vehicles.map((vehicle) => vehicleSection(plan, vehicle)),
  );
}

/** Unlike problems, they ask for nothing. @param {string[]} texts */
function warnings(texts) {
  const details = h(
    "details",
    { class: "warnings", open: areWarningsUnfolded },
    h("summary", { "data-key": "warnings" }, counted(texts.length, "warning")),
    h("ul", {}, ...texts.map((text) => h("li", {}, text))),
  );
  details.addEventListener("toggle", () => (areWarningsUnfolded = details.open));
  return details;
}

/** @param {Plan} plan @param {Vehicle} vehicle */
function vehicleSection(plan, vehicle) {
  const { name, trips } = vehicle;
  const isUnfolded = unfolded.get(name) ?? (plan.stops.length <= MOST_STOPS_UNFOLDED && trips.length > 0);
  const stops = trips.flatMap((trip) => trip.stops).length;
  const work = stops ? `${counted(stops, "stop")} · ${vehicle.cost.toFixed(2)}` : "idle";
  const label = [
    swatch(lookOf(plan, vehicle)),
    h("b", {}, name),
    h(
      "span",
      { class: "faint clipped" },
      [vehicle.driver, vehicle.is_available ? work : "off the road"].filter(Boolean).join(" · "),
    ),
    trips.some((trip) => trip.breaches.length) && h("span", { class: "badge alarm" }, "forced"),
    isPending(name) && h("span", { class: "badge caution" }, "updating …"),
  ];
  const fold = () => {
    unfolded.set(name, !isUnfolded);
    draw();
    focusOn(isUnfolded ? null : name);
  };
  const header = h(
    "header",
    {},
    button(label, fold, { "aria-expanded": String(isUnfolded), "data-key": `fold ${name}` }),
  );
  if (vehicle.is_available) dropZone(header, () => ({ target: bestPlaceOn(name), mark: "drop-on" }));
  const state = { vehicle: true, off: !vehicle.is_available, pending: isPending(name), focused: store.focus === name };
  const body = isUnfolded ? [...trips.map((trip) => tripSection(plan, vehicle, trip)), footer(plan, vehicle)] : [];
  return h("section", { class: classes(state), "aria-label": name }, header, ...body);
}

/** @param {Plan} plan @param {Vehicle} vehicle @param {Trip} trip */
function tripSection(plan, vehicle, trip) {
  const isLocked = isAllLocked(trip);
  /** @param {string} label @param {boolean} locks */
  const lockButton = (label, locks) =>
    canEdit() &&
    !trip.has_begun &&
    button(label, () => setLock(plan, vehicle, trip, locks), {
      class: "small",
      "aria-label": `${label} ${vehicle.name} trip ${trip.number}`,
      "data-key": `lock ${vehicle.name} ${trip.number}`,
    });
  const facts = `${during(trip.span)} · ${trip.peak_load} of ${vehicle.capacity} · ${trip.km.toFixed(0)} km`;
  const header = h(
    "header",
    {},
    h("h3", {}, `Trip ${trip.number}`),
    h("span", { class: "faint clipped" }, facts),
    trip.has_begun
      ? h("span", { class: "badge" }, "under way")
      : isLocked && h("span", { class: "badge caution" }, "locked"),
    !isLocked && lockButton("Lock", true),
    trip.stops.some((call) => call.is_locked) && lockButton("Unlock", false),
  );
  if (!trip.has_begun) dropZone(header, () => ({ target: placeOnTrip(vehicle, trip, 0), mark: "drop-after" }));
  const breaches = trip.breaches.map(({ rule, detail }) => h("p", { class: "alarm" }, `✗ ${rule}: ${detail}`));
  return h("div", { class: "trip" }, header, ...breaches, h("ol", {}, ...(plan.stopsOf.get(trip) ?? []).map(stopRow)));
}

/** @param {Plan} plan @param {Vehicle} vehicle */
function footer(plan, { name, is_available: isAvailable, trips }) {
  const newTrip = dropZone(h("div", { class: "new-trip" }, "A new trip"), () => ({
    target: newTripOf(name),
    mark: "drop-on",
  }));
  const canPrint = store.desk?.can_print && plan.version.status === "final" && trips.length > 0;
  const small = (/** @type {string} */ key) => ({ class: "small", "data-key": `${key} ${name}` });
  const [label, change] = isAvailable ? ["Take off the road", takeOff] : ["Put back on the road", putBack];
  return h(
    "footer",
    {},
    canEdit() && button(label, () => change(name), small("road")),
    canPrint && button("Print", () => printAgain(name), small("print")),
    isAvailable && newTrip,
  );
}

function markSelection() {
  const keys = store.selection.map((stop) => stop.key);
  for (const row of list.querySelectorAll(".stop")) {
    row.setAttribute("aria-pressed", String(keys.includes(row.getAttribute("data-key") ?? "")));
  }
  for (const section of list.querySelectorAll(".vehicle[aria-label]")) {
    section.classList.toggle("focused", section.ariaLabel === store.focus);
  }
}

function reveal() {
  const [{ key, on: place }] = store.selection;
  if (place && !byKey(list, key)) {
    unfolded.set(place.vehicle.name, true);
    draw();
  }
  byKey(list, key)?.focus({ preventScroll: true });
  byKey(list, key)?.scrollIntoView({ block: "nearest" });
}
