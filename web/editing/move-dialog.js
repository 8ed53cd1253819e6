// Moving the selection without a mouse, and the best places for it.

import { getBestPlaces } from "../api.js";
import { openDialog } from "../dialog.js";
import { button, fill, h } from "../dom.js";
import { bestPlaceOn, inSequence, isMovable, newTripOf, placeOnTrip } from "../plan.js";
import { store } from "../store.js";
import { nameOf } from "../words.js";
import { move, quoter, verdictOn } from "./move.js";

export function openMoveDialog() {
  const { plan } = store;
  const stops = plan ? inSequence(plan, store.selection).filter(isMovable) : [];
  if (!plan || stops.length === 0) return;
  /** @param {Target} target */
  const moveTo = (target) => {
    dialog.close();
    move(plan, stops, target);
  };
  const best = h("ol", { class: "choices" }, h("li", { class: "faint" }, "Looking …"));
  const dialog = openDialog(
    `Move ${nameOf(stops)}`,
    ownChoice(plan, stops, moveTo, () => dialog.close()),
    h("h3", {}, "The best places, with no other stop moved"),
    best,
  );
  getBestPlaces(plan, stops).then((answer) => {
    if ("refused" in answer) return fill(best, h("li", {}, verdictOn(answer)));
    const offer = (/** @type {Quote} */ quote) => {
      const label = quote.breaches.length ? "Force …" : "Move here";
      const take = button(label, () => moveTo(bestPlaceOn(quote.vehicle)), {
        "aria-label": `${label}: ${quote.vehicle}`,
      });
      return h("li", {}, verdictOn(quote), !quote.changes_nothing && take);
    };
    fill(best, ...answer.places.map(offer), answer.places.length === 0 && h("li", {}, "No vehicle is on the road."));
  });
}

/** @param {Plan} plan @param {Stop[]} stops @param {(target: Target) => void} moveTo @param {() => void} close */
function ownChoice(plan, stops, moveTo, close) {
  const vehicles = plan.vehicles.filter((vehicle) => vehicle.is_available);
  const option = (/** @type {Vehicle} */ own) => h("option", { selected: own === stops[0].on?.vehicle }, own.name);
  const [vehicleList, placeList] = [h("select", { autofocus: true }, ...vehicles.map(option)), h("select")];
  const verdict = h("div", { class: "verdict", "aria-live": "polite" });
  const price = quoter(plan, stops, (quote) => fill(verdict, verdictOn(quote)));
  /** @type {[string, Target][]} */
  let places = [];
  const chosen = () => places.at(placeList.selectedIndex)?.[1] ?? null;
  const listPlaces = () => {
    places = vehicles.length ? placesOn(plan, vehicles[vehicleList.selectedIndex], stops) : [];
    fill(placeList, ...places.map(([label]) => h("option", {}, label)));
    price(chosen());
  };
  vehicleList.addEventListener("change", listPlaces);
  placeList.addEventListener("change", () => price(chosen()));
  listPlaces();

  const form = h(
    "form",
    {},
    h("div", { class: "fields" }, h("label", {}, "Vehicle", vehicleList), h("label", {}, "Place", placeList)),
    verdict,
    h("div", { class: "buttons" }, button("Leave it", close), h("button", { class: "primary" }, "Move")),
  );
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    const target = chosen();
    if (target) moveTo(target);
  });
  return form;
}

/** @param {Plan} plan @param {Vehicle} vehicle @param {Stop[]} moved @returns {[string, Target][]} */
function placesOn(plan, vehicle, moved) {
  /** @type {[string, Target][]} */
  const places = [["Where it fits best", bestPlaceOn(vehicle.name)]];
  for (const trip of vehicle.trips.filter((own) => !own.has_begun)) {
    places.push([`Trip ${trip.number}, first`, placeOnTrip(vehicle, trip, 0)]);
    plan.stopsOf.get(trip)?.forEach((stop, at) => {
      const label = `Trip ${trip.number}, after ${at + 1} ${stop.order.name}`;
      if (!moved.includes(stop)) places.push([label, placeOnTrip(vehicle, trip, at + 1)]);
    });
  }
  return [...places, ["A new trip", newTripOf(vehicle.name)]];
}
