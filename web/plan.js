// A plan's stops, and the places between them.

/** @param {Overview} overview @returns {Plan} */
export function planOf(overview) {
  const orders = new Map(overview.orders.map((order) => [order.order, order]));
  /** @param {string[]} numbers @param {Stop["on"]} on @param {Stop["left"]} left @returns {Stop} */
  const stop = (numbers, on, left) => {
    const own = numbers.map((number) => /** @type {Order} */ (orders.get(number)));
    return {
      key: JSON.stringify([numbers[0], on?.vehicle.name, on?.trip.number]),
      order: own[0],
      orders: own,
      on,
      left,
    };
  };
  /** @type {Plan["stopsOf"]} */
  const stopsOf = new Map();
  for (const vehicle of overview.vehicles) {
    for (const trip of vehicle.trips) {
      stopsOf.set(
        trip,
        trip.stops.map((call, at) => stop(call.orders, { vehicle, trip, call, number: at + 1 }, null)),
      );
    }
  }
  const left = overview.unplanned.map((unplanned) => stop([unplanned.order], null, unplanned));
  return { ...overview, stopsOf, stops: [...left, ...[...stopsOf.values()].flat()] };
}

/** @param {Stop} stop */
export const isMovable = ({ on, order }) => (on ? !on.trip.has_begun : order.at !== null);

/** In the plan's own sequence, which is the one that they keep. @param {Plan} plan @param {Stop[]} stops */
export const inSequence = (plan, stops) => plan.stops.filter((stop) => stops.includes(stop));

/** After the first `ahead` stops of a trip. @param {Vehicle} vehicle @param {Trip} trip @param {number} ahead @returns {Target} */
export function placeOnTrip(vehicle, trip, ahead) {
  const before = trip.stops.at(ahead)?.orders[0] ?? null;
  return { vehicle: vehicle.name, position: { "on-trip": { trip: trip.number, before } } };
}

/** @param {string} vehicle @returns {Target} */
export const bestPlaceOn = (vehicle) => ({ vehicle, position: "best" });

/** @param {string} vehicle @returns {Target} */
export const newTripOf = (vehicle) => ({ vehicle, position: "new-trip" });
