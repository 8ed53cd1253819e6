// What the page knows and has selected. Each part of the page draws itself again when its topic changes.

/** @typedef {"desk" | "plan" | "selection" | "reveal"} Topic */

export const store = {
  /** @type {DeskState | null} */
  desk: null,
  isOnline: true,
  /** The day on show. */
  date: "",
  /** @type {Plan | null} */
  plan: null,
  /** @type {Stop[]} */
  selection: [],
  /** The vehicle that stands out, if any. @type {string | null} */
  focus: null,
  /** No new plan is shown under a drag. */
  isDragging: false,
};

const events = new EventTarget();

/** @param {Topic[]} topics @param {() => void} listener */
export function on(topics, listener) {
  for (const topic of topics) events.addEventListener(topic, listener);
}

/** @param {Topic} topic */
export function emit(topic) {
  events.dispatchEvent(new Event(topic));
}

/**
 * Draws only when what `signature` gives has changed, so that a poll takes no button from under the pointer.
 * @param {() => unknown} signature @param {() => void} draw
 */
export function whenChanged(signature, draw) {
  let last = "";
  return () => {
    const next = JSON.stringify([signature()]);
    if (next !== last) draw();
    last = next;
  };
}

export const today = () => store.desk?.days.find((day) => day.date === store.date);

export const canEdit = () => store.isOnline && today()?.is_open === true;

/** Whether the desk has sent a change to it that the plan does not show yet. @param {string} vehicle */
export function isPending(vehicle) {
  const changes = store.desk?.pending.filter((change) => change.date === store.date) ?? [];
  return changes.some((change) => change.subjects.some((subject) => subject.vehicle === vehicle));
}

/** The selection follows its orders into the new plan. @param {Plan | null} plan */
export function showPlan(plan) {
  const stops = plan?.version.date === store.plan?.version.date ? (plan?.stops ?? []) : [];
  const found = store.selection.map(
    ({ key, order }) =>
      stops.find((stop) => stop.key === key) ??
      stops.find((stop) => stop.orders.some((own) => own.order === order.order)),
  );
  store.plan = plan;
  store.selection = [...new Set(found.filter((stop) => stop !== undefined))];
  const focus = store.focus && (store.selection[0]?.on?.vehicle.name ?? store.focus);
  store.focus = plan?.vehicles.find(({ name }) => name === focus)?.name ?? null;
  emit("plan");
}

/** @param {Stop[]} stops */
export function select(stops) {
  store.selection = stops;
  emit("selection");
}

export function selectNothing() {
  store.focus = null;
  select([]);
}

/** Adds a stop to the selection, or takes it out. @param {Stop} stop */
export function toggle(stop) {
  select(store.selection.includes(stop) ? store.selection.filter((own) => own !== stop) : [...store.selection, stop]);
}

/** As a click does: with Ctrl one more, and with Shift all from the last one on. @param {Stop} stop @param {MouseEvent} event */
export function selectByClick(stop, event) {
  const stops = store.plan?.stops ?? [];
  const last = store.selection.at(-1);
  if (event.shiftKey && last && last.on?.vehicle === stop.on?.vehicle) {
    const ends = [stops.indexOf(last), stops.indexOf(stop)];
    select([...new Set([...store.selection, ...stops.slice(Math.min(...ends), Math.max(...ends) + 1)])]);
  } else if (event.ctrlKey || event.metaKey || event.shiftKey) {
    toggle(stop);
  } else {
    select([stop]);
    emit("reveal");
  }
}

/** @param {string | null} vehicle */
export function focusOn(vehicle) {
  store.focus = vehicle;
  emit("selection");
}
