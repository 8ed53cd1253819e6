// What needs a person, on any day.

import { button, byId, fill, h } from "../dom.js";
import { perform } from "../editing/actions.js";
import { on, store, whenChanged } from "../store.js";
import { counted } from "../words.js";

/** How the daemon ends a problem that only a person can judge. */
const OFFERS_NOTING = " To leave it at that, drop a file named noted.";

let isUnfolded = false;

export function startProblems() {
  on(
    ["desk"],
    whenChanged(() => [store.isOnline, store.date, store.desk?.status.problems], draw),
  );
}

function draw() {
  const problems = store.desk?.status.problems ?? [];
  const offline = "✗ drayman does not answer. What you see may be out of date. This page keeps trying.";
  fill(
    byId("problems"),
    !store.isOnline && h("p", { role: "alert" }, h("b", { class: "alarm" }, offline)),
    store.isOnline && problems.length > 0 && list(problems),
  );
}

/** @param {string[]} problems */
function list(problems) {
  const notable = problems.filter((text) => text.endsWith(OFFERS_NOTING));
  const item = (/** @type {string} */ text) =>
    h(
      "li",
      {},
      text.replace(OFFERS_NOTING, " "),
      notable.includes(text) && h("span", { class: "badge" }, "can be noted"),
    );
  const note = () => perform(store.date, { action: "noted" }, "Noted.");
  const title = h("b", { class: "alarm" }, `! ${counted(problems.length, "problem")} `);
  const headline = problems.findLast((text) => text.startsWith(store.date)) ?? problems.at(-1);
  const details = h(
    "details",
    { open: isUnfolded },
    h("summary", { "data-key": "problems" }, title, h("span", {}, headline)),
    h("ul", {}, ...problems.map(item)),
    notable.length > 0 && button(`Noted: leave ${counted(notable.length, "problem")} at that`, note),
  );
  details.addEventListener("toggle", () => (isUnfolded = details.open));
  return details;
}
