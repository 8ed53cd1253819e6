// The files that a day is made from, any of which can be withdrawn.

import { openDialog } from "../dialog.js";
import { button, h } from "../dom.js";
import { store, today } from "../store.js";
import { dayName } from "../words.js";
import { titleOf, undo } from "./actions.js";

export function openHistory() {
  const { date } = store;
  const row = (/** @type {StandingFile} */ file) => {
    const withdraw = () => {
      dialog.close();
      undo(date, file);
    };
    const label = h("span", {}, h("span", { class: "faint" }, `${file.taken} `), titleOf(file));
    return h("li", {}, label, button("Undo", withdraw, { "aria-label": `Undo ${titleOf(file)}` }));
  };
  const files = today()?.files ?? [];
  const dialog = openDialog(
    `Undo a change to ${dayName(date)}`,
    h("p", { class: "faint" }, "The newest is first."),
    h("ol", { class: "choices" }, ...files.map(row), files.length === 0 && h("li", {}, "There is nothing to undo.")),
    h(
      "div",
      { class: "buttons" },
      button("Close", () => dialog.close()),
    ),
  );
}
