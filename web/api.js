// All that the page asks of the daemon.

/** @param {string} path @param {RequestInit} [options] @returns {Promise<any>} */
async function request(path, options) {
  // Resolved against the origin, as a browser refuses a request to an address that has a password in it.
  const response = await fetch(new URL(path, location.origin), options).catch(() => {
    throw new Error("drayman does not answer.");
  });
  if (!response.ok) throw new Error(await response.text());
  return response.json();
}

/** A failure comes as a refusal too. @param {string} date @param {string} question @param {object} body */
async function post(date, question, body) {
  const options = { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(body) };
  return request(`/page/days/${date}/${question}`, options).catch((error) => ({ refused: String(error.message) }));
}

/** @returns {Promise<DeskState>} */
export const getState = () => request("/page/state", { signal: AbortSignal.timeout(10_000) });

/** @param {string} date @returns {Promise<Overview | null>} */
export const getOverview = (date) => request(`/page/days/${date}/overview`);

/** @returns {Promise<Customer[]>} */
export const getCustomers = () => request("/page/customers");

/**
 * @param {number[]} extent West, south, east, north and one pixel, in metres.
 * @returns {Promise<Drawing | null>} Nothing while the map is being prepared.
 */
export const getStreets = (extent) => request(`/page/streets/${extent.map((it) => it.toFixed(2)).join()}`);

/** @param {string} date @param {string} file */
export const planFileUrl = (date, file) => `/api/days/${date}/${file}`;

/** @param {File} file @returns {Promise<unknown>} */
export const upload = (file) => request(`/api/inbox/${encodeURIComponent(file.name)}`, { method: "PUT", body: file });

/** @param {string} date @param {{action: string} & Record<string, unknown>} action @returns {Promise<Dropped | Refusal>} */
export const act = (date, action) => post(date, "actions", action);

/** What the daemon checks a change against, so that it notices one made to an older plan. @param {Plan} plan */
export const seenIn = (plan) => Object.fromEntries(plan.vehicles.map(({ name, digest }) => [name, digest]));

/** @param {Plan} plan @param {Stop[]} stops */
export function aboutStops(plan, stops) {
  const ids = stops.map(({ order, on }) => ({
    order: order.order,
    on: on && { vehicle: on.vehicle.name, trip: on.trip.number },
  }));
  return { stops: ids, seen: seenIn(plan) };
}

/** @param {Plan} plan @param {Stop[]} stops @param {Target} target @returns {Promise<Quote | Refusal>} */
export const getQuote = (plan, stops, target) =>
  post(plan.version.date, "quote", { ...aboutStops(plan, stops), ...target });

/** @param {Plan} plan @param {Stop[]} stops @returns {Promise<{places: Quote[]} | Refusal>} */
export const getBestPlaces = (plan, stops) => post(plan.version.date, "best-places", aboutStops(plan, stops));
