// Each vehicle's day along a clock. The list offers the same to the keyboard.

import { button, byId, classes, fill, h } from "../dom.js";
import { dropZone, mayDrag } from "../editing/drag.js";
import { lookOf, swatch } from "../looks.js";
import { bestPlaceOn, newTripOf, placeOnTrip } from "../plan.js";
import { focusOn, on, selectByClick, store, today, whenChanged } from "../store.js";
import { clock, during } from "../words.js";

const HOUR = 3600;
/** Of the day, on a small screen. A number that is cut off would read as another. */
const DIGIT_SHARE = 0.012;

/** @type {Map<Stop, HTMLElement>} */
const blocks = new Map();
/** @type {Map<string, HTMLElement>} */
const lanes = new Map();

export function startTimeline() {
  on(["plan"], draw);
  on(
    ["desk"],
    whenChanged(() => today()?.time, draw),
  );
  on(["selection"], markSelection);
  on(["reveal"], () => blocks.get(store.selection[0])?.scrollIntoView({ block: "center" }));
}

function draw() {
  const { plan } = store;
  blocks.clear();
  lanes.clear();
  const times = plan?.vehicles.flatMap((vehicle) => vehicle.trips).flatMap((trip) => trip.span) ?? [];
  if (!plan || times.length === 0) return fill(byId("timeline"));
  /** With an hour to spare, for dropping a stop after the last trip. @type {Span} */
  const day = [Math.floor(Math.min(...times) / HOUR) * HOUR, (Math.ceil(Math.max(...times) / HOUR) + 1) * HOUR];
  const hours = Array.from({ length: (day[1] - day[0]) / HOUR }, (_, nth) => day[0] + nth * HOUR);
  const marks = hours.map((hour) => block(day, [hour, hour + HOUR], "", "", clock(hour).slice(0, 2)));
  const legend = h("span", {}, "■ load □ stop ▨ break");
  const shown = plan.vehicles.filter((vehicle) => vehicle.is_available || vehicle.trips.length);
  fill(
    byId("timeline"),
    h("div", { class: "lane hours" }, legend, h("div", { class: "track" }, ...marks)),
    ...shown.map((vehicle) => lane(plan, vehicle, day)),
  );
  markSelection();
}

/** @param {Span} day @param {Span} span @param {string} kind @param {string} title @param {string} [text] */
function block([first, last], [from, to], kind, title, text) {
  const share = (/** @type {number} */ seconds) => `${(100 * seconds) / (last - first)}%`;
  return h("div", { class: kind, title, "--left": share(from - first), "--width": share(to - from) }, text);
}

/** @param {Plan} plan @param {Vehicle} vehicle @param {Span} day */
function lane(plan, vehicle, day) {
  const [{ name }, look, now] = [vehicle, lookOf(plan, vehicle), today()?.time];
  const focus = () => focusOn(store.focus === name ? null : name);
  const label = button([swatch(look), h("span", { class: "clipped" }, name)], focus, { tabindex: "-1" });
  const present = now && now > day[0] && now < day[1] ? block(day, [now, now], "now", "") : null;
  const track = h("div", { class: "track" }, ...vehicle.trips.flatMap((trip) => tripBlocks(plan, trip, day)), present);
  dropZone(label, () => ({ target: bestPlaceOn(name), mark: "drop-on" }));
  dropZone(track, ({ x }) => {
    const { left, width } = track.getBoundingClientRect();
    return { target: placeAt(vehicle, day[0] + ((x - left) / width) * (day[1] - day[0])), mark: "drop-on" };
  });
  const element = h("div", { class: "lane", "--own": look.colour }, label, track);
  lanes.set(name, element);
  return element;
}

/** @param {Plan} plan @param {Trip} trip @param {Span} day */
function tripBlocks(plan, trip, day) {
  const serve = (/** @type {Stop} */ stop, /** @type {number} */ at) => {
    const { service, late } = trip.stops[at];
    const title = `${stop.order.name}, ${during(service)}${late ? ", late" : ""}`;
    const number = String(at + 1);
    const fits = (service[1] - service[0]) / (day[1] - day[0]) > DIGIT_SHARE * number.length;
    const element = block(day, service, classes({ serve: true, late }), title, fits ? number : "");
    element.addEventListener("pointerdown", (event) => mayDrag(stop, event));
    element.addEventListener("click", (event) => selectByClick(stop, event));
    blocks.set(stop, element);
    return element;
  };
  return [
    block(day, trip.span, "drive", `Trip ${trip.number}, ${during(trip.span)}`),
    block(day, trip.loading, "load", `Loading of trip ${trip.number}, ${during(trip.loading)}`, `T${trip.number}`),
    ...trip.breaks.map((span) => block(day, span, "rest", `Break, ${during(span)}`)),
    ...(plan.stopsOf.get(trip) ?? []).map(serve),
  ];
}

/** @param {Vehicle} vehicle @param {number} time */
function placeAt(vehicle, time) {
  const trip = vehicle.trips.find((own) => !own.has_begun && time < own.span[1]);
  if (!trip) return newTripOf(vehicle.name);
  return placeOnTrip(vehicle, trip, trip.stops.filter(({ service: [from, to] }) => (from + to) / 2 < time).length);
}

function markSelection() {
  for (const [stop, element] of blocks) element.classList.toggle("selected", store.selection.includes(stop));
  for (const [name, element] of lanes) element.classList.toggle("focused", name === store.focus);
}
