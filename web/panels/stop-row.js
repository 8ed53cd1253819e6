// One stop in the list.

import { button, h } from "../dom.js";
import { dropZone, mayDrag } from "../editing/drag.js";
import { placeOnTrip } from "../plan.js";
import { selectByClick, store, toggle } from "../store.js";
import { clock, outAndBack } from "../words.js";

/** Tab reaches only the first stop of a list, and the arrow keys the others. @param {Stop} stop @param {number} at */
export function stopRow(stop, at) {
  const { on, left, order } = stop;
  const goods = /** @type {Call | Unplanned} */ (on?.call ?? left);
  const label = [
    h("span", { class: "number" }, on ? String(on.number) : "✗"),
    on && h("span", {}, clock(on.call.service[0])),
    h("span", { class: "clipped" }, order.name || order.order),
    left && h("span", { class: "badge alarm" }, left.reason),
    on && on.call.late > 0 && h("span", { class: "badge alarm" }, "late"),
    order.doubt && h("span", { class: "badge caution" }, "pin?"),
    on?.call.is_locked && !isAllLocked(on.trip) && h("span", { class: "badge" }, "locked"),
    h(
      "span",
      { class: "faint", title: outAndBack(goods) },
      `${goods.deliver}${goods.collect ? ` / ${goods.collect}` : ""}`,
    ),
  ];
  const row = button(label, (event) => selectByClick(stop, event), {
    class: "stop",
    tabindex: at === 0 ? "0" : "-1",
    "aria-pressed": String(store.selection.includes(stop)),
    "data-key": stop.key,
  });
  row.addEventListener("pointerdown", (event) => mayDrag(stop, event));
  // Space adds to the selection. A button would take its release for a click.
  row.addEventListener("keyup", (event) => {
    if (event.key !== " ") return;
    event.preventDefault();
    toggle(stop);
  });
  if (on && !on.trip.has_begun) {
    dropZone(row, ({ y }) => {
      const { top, height } = row.getBoundingClientRect();
      const isAfter = y > top + height / 2;
      const target = placeOnTrip(on.vehicle, on.trip, isAfter ? on.number : on.number - 1);
      return { target, mark: isAfter ? "drop-after" : "drop-before" };
    });
  }
  return h("li", {}, row);
}

/** @param {Trip} trip */
export const isAllLocked = (trip) => trip.stops.every((call) => call.is_locked);
