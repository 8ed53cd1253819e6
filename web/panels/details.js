// What is selected, and what can be done with it.

import { button, byId, fill, h } from "../dom.js";
import { cancelOrder } from "../editing/actions.js";
import { openMoveDialog } from "../editing/move-dialog.js";
import { correctPin } from "../editing/pin.js";
import { isMovable } from "../plan.js";
import { canEdit, on, selectNothing, store, whenChanged } from "../store.js";
import { length, nameOf, outAndBack, whereIs } from "../words.js";

export function startDetails() {
  on(["plan", "selection"], draw);
  on(["desk"], whenChanged(canEdit, draw));
}

function draw() {
  const { selection } = store;
  if (selection.length === 0) return fill(byId("details"));
  const close = button("×", selectNothing, { class: "small", "aria-label": "Select nothing" });
  const only = selection.length === 1 ? selection[0] : null;
  const moveLabel = only?.left ? "Find the best place" : "Move";
  const buttons = h(
    "div",
    { class: "buttons" },
    selection.some(isMovable) && button(moveLabel, openMoveDialog, { class: "primary", title: "M" }),
    only?.order.has_movable_pin && pinButton(only.order),
  );
  fill(
    byId("details"),
    h("header", {}, h("h2", {}, nameOf(selection)), close),
    canEdit() && buttons,
    ...(only ? about(only) : [h("p", {}, selection.map((stop) => stop.order.name).join(", "))]),
  );
}

/** @param {Order} order */
function pinButton(order) {
  const label = order.at ? "Move its pin" : "Place it on the map";
  return button(label, () => correctPin(order), { class: order.at ? undefined : "primary" });
}

/** @param {Stop} stop */
function about(stop) {
  const {
    order: { customer, address, phone, windows, doubt },
    on: place,
    left,
  } = stop;
  const orderRow = (/** @type {Order} */ order) =>
    h(
      "li",
      {},
      h("span", {}, `${order.order}: ${outAndBack(order)}`, order.notes && h("i", {}, ` ${order.notes}`)),
      canEdit() && button("Cancel order", () => cancelOrder(order), { class: "small", "data-key": order.order }),
    );
  return [
    h("p", { class: "faint" }, [customer, address, phone].filter(Boolean).join(" · ")),
    left && h("p", { class: "alarm" }, `✗ Unplanned (${left.reason}): ${left.detail}`),
    place && h("p", {}, `${whereIs(stop)}${place.call.is_locked ? ", locked" : ""}`),
    windows && h("p", {}, `Window ${windows}`),
    place && place.call.late > 0 && h("p", { class: "alarm" }, `Late by ${length(place.call.late)}`),
    !stop.order.has_movable_pin && place && h("p", { class: "faint" }, "Its place is the one in its order file."),
    doubt && h("p", { class: "alarm" }, `? It is ${doubt}.`),
    h("ul", {}, ...stop.orders.map(orderRow)),
  ];
}
