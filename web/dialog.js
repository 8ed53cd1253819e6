// Modal dialogs. The browser keeps the focus inside one, closes it on Escape, and then gives the focus back.

import { button, h } from "./dom.js";

/** @param {string} title @param {...import("./dom.js").Child} content */
export function openDialog(title, ...content) {
  const dialog = h("dialog", { "aria-label": title }, h("h2", {}, title), ...content);
  dialog.addEventListener("close", () => dialog.remove());
  document.body.append(dialog);
  dialog.showModal();
  return dialog;
}

/**
 * Whether the dispatcher says `yes`. Enter alone says no.
 * @param {string} title @param {string} yes @param {...import("./dom.js").Child} content
 * @returns {Promise<boolean>}
 */
export function confirm(title, yes, ...content) {
  const no = button("Leave it", () => dialog.close(), { autofocus: true });
  const buttons = h(
    "div",
    { class: "buttons" },
    no,
    button(yes, () => dialog.close(yes), { class: "primary" }),
  );
  const dialog = openDialog(title, ...content, buttons);
  return new Promise((resolve) => dialog.addEventListener("close", () => resolve(dialog.returnValue === yes)));
}
