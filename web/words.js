// Numbers, times and stops as the page writes them.

import { store } from "./store.js";

/** @param {number} seconds */
export function clock(seconds) {
  const [hours, minutes] = [seconds / 3600, (seconds / 60) % 60];
  return [hours, minutes].map((part) => String(Math.floor(part)).padStart(2, "0")).join(":");
}

/** @param {Span} span */
export const during = (span) => span.map(clock).join("–");

/** @param {number} seconds */
export function length(seconds) {
  const minutes = Math.ceil(seconds / 60);
  if (minutes < 60) return `${minutes} min`;
  return minutes < 48 * 60 ? `${Math.floor(minutes / 60)} h ${minutes % 60} min` : `${Math.floor(minutes / 1440)} days`;
}

/** @param {number} value @param {number} decimals */
export function signed(value, decimals) {
  const digits = Math.abs(value).toFixed(decimals);
  if (Number(digits) === 0) return `±${digits}`;
  return `${value < 0 ? "−" : "+"}${digits}`;
}

/** @param {number} count @param {string} noun */
export const counted = (count, noun) => `${count} ${noun}${count === 1 ? "" : "s"}`;

/** Such as "Tue 12 Jan". @param {string} date */
export function dayName(date) {
  const format = new Intl.DateTimeFormat("en-GB", {
    weekday: "short",
    day: "numeric",
    month: "short",
    timeZone: "UTC",
  });
  return format.format(new Date(date)).replace(",", "");
}

/** @param {{deliver: number, collect: number}} goods */
export const outAndBack = ({ deliver, collect }) => (collect ? `${deliver} out, ${collect} back` : `${deliver} out`);

/** @param {Stop[]} stops */
export const nameOf = (stops) => (stops.length === 1 && stops[0].order.name) || counted(stops.length, "stop");

/** @param {Stop} stop */
export const whereIs = ({ on }) =>
  on ? `${on.vehicle.name} trip ${on.trip.number}, stop ${on.number} at ${clock(on.call.service[0])}` : "unplanned";

/** @param {Quote} quote */
export const placeOf = ({ vehicle, trip, stop, starts }) => `${vehicle} trip ${trip}, stop ${stop} at ${clock(starts)}`;

/** The wait for a dock is not known before the plan is made. @param {Quote} quote */
export const priceOf = ({ cost, km, minutes }) =>
  `cost ${store.desk?.limits_docks ? "about " : ""}${signed(cost, 2)} · ${signed(km, 1)} km · ${signed(minutes, 0)} min`;
