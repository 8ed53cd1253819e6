// Sending a change, and the changes that need no more than a yes.

import { act, seenIn } from "../api.js";
import { confirm } from "../dialog.js";
import { button, h } from "../dom.js";
import { tell, warn } from "../notice.js";
import { pollNow } from "../polling.js";
import { store } from "../store.js";
import { dayName } from "../words.js";

/** @typedef {Parameters<typeof act>[1]} Action */

/** @param {string} date @param {Action} action @param {string} done What to say if it is taken. */
export async function perform(date, action, done) {
  const answer = await act(date, action);
  if ("refused" in answer) warn(answer.refused);
  else if (["undo", "finalize", "replan", "print", "noted"].includes(action.action)) tell(done);
  else tellWithUndo(date, answer, done);
  pollNow();
}

/** @param {string} date @param {Dropped} answer @param {string} done */
export function tellWithUndo(date, { dropped }, done) {
  const undoIt = () => {
    const file = store.desk?.days.find((day) => day.date === date)?.files.find(({ name }) => name === dropped);
    if (file) undo(date, file);
    else warn("That is undone already, or not taken in yet. See Undo above.");
  };
  tell(done, button("Undo", undoIt));
}

/** Without what the desk adds to the names of its own files. @param {StandingFile} file */
export const titleOf = ({ name }) => name.replace(/\.desk-[0-9a-f]{8}\..*/, "");

/** Asks first, unless it is one change that the desk has made to this day. @param {string} date @param {StandingFile} file */
export async function undo(date, file) {
  const days = [date, ...file.other_days].sort().map(dayName).join(" and ");
  const isSmall = titleOf(file) !== file.name && file.other_days.length === 0;
  const consequence = h("p", {}, "All that it added or changed is taken back, on ", h("b", {}, days), ".");
  if (isSmall || (await confirm(`Withdraw ${titleOf(file)}?`, "Withdraw it", consequence))) {
    await perform(date, { action: "undo", file: file.stored_name }, `Undone: ${titleOf(file)}.`);
  }
}

/** @param {Plan} plan @param {Vehicle} vehicle @param {Trip} trip @param {boolean} isLocked */
export function setLock(plan, { name }, { number }, isLocked) {
  const action = { action: "set-lock", trip: { vehicle: name, trip: number }, is_locked: isLocked, seen: seenIn(plan) };
  perform(plan.version.date, action, `${name} trip ${number} is ${isLocked ? "locked" : "unlocked"}.`);
}

/** @param {string} vehicle */
export function putBack(vehicle) {
  perform(store.date, { action: "set-available", vehicle, is_available: true }, `${vehicle} is back on the road.`);
}

/** @param {string} title @param {string} yes @param {string} consequence @param {Action} action @param {string} done */
async function askFirst(title, yes, consequence, action, done) {
  const { date } = store;
  if (await confirm(title, yes, h("p", {}, consequence))) await perform(date, action, done);
}

/** @param {string} vehicle */
export const takeOff = (vehicle) =>
  askFirst(
    `Take ${vehicle} off the road on ${dayName(store.date)}?`,
    "Take it off",
    "Its stops go to other vehicles, as far as they have room. Other days are not changed.",
    { action: "set-available", vehicle, is_available: false },
    `${vehicle} is off the road.`,
  );

/** @param {Order} order */
export const cancelOrder = ({ order, name }) =>
  askFirst(
    `Cancel order ${order}?`,
    "Cancel the order",
    `${name || "The customer"} does not get it on ${dayName(store.date)}, and it is not carried over.`,
    { action: "cancel", order },
    `Order ${order} is cancelled.`,
  );

export const finalize = () =>
  askFirst(
    `Finalize ${dayName(store.date)}?`,
    "Finalize",
    "The final search starts now, and can take some minutes. Its plan is printed, and cannot be made a draft again.",
    { action: "finalize" },
    "The final is being made.",
  );

export const replan = () =>
  askFirst(
    `Plan ${dayName(store.date)} afresh?`,
    "Replan",
    "Any stop that is not locked may move. After the final, the pages that change are printed again.",
    { action: "replan" },
    "The day is being planned afresh.",
  );

/** @param {string | null} vehicle All, if none is given. */
export const printAgain = (vehicle) =>
  askFirst(
    `Print ${vehicle ?? dayName(store.date)}?`,
    "Print",
    `${vehicle ? "Its" : "All"} cards and dock sheets go to the depot's printer, as the plan is now.`,
    { action: "print", vehicle },
    "The pages are being sent to the printer.",
  );
