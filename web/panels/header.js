// The days, the figures of the one on show, and what can be done to it as a whole.

import { planFileUrl } from "../api.js";
import { button, byId, fill, h } from "../dom.js";
import { finalize, printAgain, replan } from "../editing/actions.js";
import { openHistory } from "../editing/history.js";
import { openOrderForm } from "../editing/order-form.js";
import { chooseFiles } from "../editing/uploads.js";
import { showDay } from "../polling.js";
import { canEdit, on, store, today, whenChanged } from "../store.js";
import { counted, dayName, length } from "../words.js";

const PAPERS = [
  ["Cards", "cards.pdf"],
  ["Dock sheets", "dock.pdf"],
  ["Report", "report.html"],
];

export function startHeader() {
  const tabs = () => [store.date, store.desk?.depot, days().map((day) => [day.date, stateOf(day), day.unplanned])];
  const tools = () => [store.date, canEdit(), store.isOnline, store.plan?.version.status, store.desk?.can_print];
  on(["desk"], whenChanged(tabs, drawDays));
  on(["desk", "plan"], whenChanged(tools, drawTools));
  on(["desk", "plan"], drawFigures);
}

const days = () => store.desk?.status.days ?? [];

/** @param {DayStatus} day */
function stateOf({ state, revision, orders }) {
  if (state === "waiting") return orders ? "no plan yet" : "no orders";
  return `${state} ${revision}`;
}

function drawDays() {
  const depot = store.desk?.depot || "drayman";
  byId("depot").textContent = depot;
  document.title = `${depot}: desk`;
  const tab = (/** @type {DayStatus} */ day) => {
    const left = day.unplanned > 0 && h("span", { class: "badge alarm" }, `${day.unplanned} unplanned`);
    const label = [dayName(day.date), h("span", { class: `badge ${day.state}` }, stateOf(day)), left];
    return button(label, () => showDay(day.date), {
      "aria-current": String(day.date === store.date),
      "data-key": day.date,
    });
  };
  fill(byId("days"), ...days().map(tab));
}

function drawFigures() {
  const [{ plan }, day] = [store, days().find(({ date }) => date === store.date)];
  if (!day) return;
  const activity = activityOn(day);
  fill(
    byId("figures"),
    plan && h("b", {}, `Cost ${plan.cost.toFixed(2)}`),
    h("span", {}, counted(day.orders, "order")),
    plan && h("span", {}, `${plan.km.toFixed(0)} km`),
    day.state !== "final" && deadlineOf(day),
    day.state === "final" && store.desk?.can_print && h("span", { class: "faint" }, `Paper: ${day.printing}`),
    activity && h("span", { class: "badge caution" }, activity),
  );
}

/** In the depot's own time, wherever the browser is. @param {DayStatus} day */
function deadlineOf({ deadline, seconds_to_deadline: left }) {
  const when = `${dayName(deadline.slice(0, 10)).split(" ")[0]} ${deadline.slice(11, 16)}`;
  return h("span", {}, `Deadline ${when}, ${left > 0 ? `in ${length(left)}` : "passed"}`);
}

/** @param {DayStatus} day */
function activityOn(day) {
  const waiting = store.desk?.waiting.length;
  if (!today()?.is_open) return "closed";
  if (waiting) return `reading ${counted(waiting, "file")} …`;
  if (!day.searching) return "";
  return today()?.is_up_to_date ? "improving …" : "planning …";
}

function drawTools() {
  const { plan, date } = store;
  const paper = (/** @type {string[]} */ [label, file]) =>
    h("a", { href: planFileUrl(date, file), target: "_blank", "data-key": file }, label);
  const cannotPlan = !canEdit() || !plan;
  fill(
    byId("tools"),
    button("Add order", openOrderForm, { disabled: !canEdit() }),
    button("Files", chooseFiles, { title: "Or drop them anywhere on this page", disabled: !store.isOnline }),
    button("Undo", openHistory, { title: "Ctrl+Z", disabled: !canEdit() }),
    button("Replan", replan, { disabled: cannotPlan }),
    plan?.version.status !== "final" && button("Finalize", finalize, { disabled: cannotPlan }),
    store.desk?.can_print && button("Print", () => printAgain(null), { disabled: !plan || !store.isOnline }),
    ...(plan ? PAPERS.map(paper) : []),
  );
}
