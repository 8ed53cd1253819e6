// One line that says what has come of the last action.

import { button, byId, fill, h } from "./dom.js";

const SHOWN_MS = 10_000;

let timer = 0;

/** @param {string} text @param {HTMLElement} [offer] */
export function tell(text, offer) {
  show("", h("span", {}, text), offer);
  timer = window.setTimeout(clear, SHOWN_MS);
}

/** It stays until it is closed, or something else is said. @param {string} text */
export function warn(text) {
  show("refused", h("span", {}, `✗ ${text}`), button("Close", clear));
}

export function clear() {
  show("");
}

/** @param {string} kind @param {...import("./dom.js").Child} children */
function show(kind, ...children) {
  clearTimeout(timer);
  byId("notice").className = kind;
  fill(byId("notice"), ...children);
}
