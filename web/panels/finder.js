// Finding a stop by its customer, name, address or order number.

import { byId, fill, h } from "../dom.js";
import { emit, on, select, store } from "../store.js";
import { whereIs } from "../words.js";

const MOST_SHOWN = 8;

const input = /** @type {HTMLInputElement} */ (byId("find"));
/** @type {Stop[]} */
let matches = [];
let active = 0;

export function startFinder() {
  input.addEventListener("input", search);
  input.addEventListener("focus", search);
  input.addEventListener("blur", () => showList(false));
  input.addEventListener("keydown", (event) => {
    if (event.key === "ArrowDown") active = Math.min(active + 1, matches.length - 1);
    else if (event.key === "ArrowUp") active = Math.max(active - 1, 0);
    else if (event.key === "Enter" && matches[active]) choose(matches[active]);
    else return;
    event.preventDefault();
    draw();
  });
  on(["plan"], search);
}

/** Without case and accents. @param {string} text */
const plain = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();

function search() {
  const words = plain(input.value).split(/\s+/).filter(Boolean);
  const fits = (/** @type {Order} */ { order, customer, name, address }) => {
    const text = plain(`${order} ${customer} ${name} ${address}`);
    return words.every((word) => text.includes(word));
  };
  matches = words.length ? (store.plan?.stops.filter((stop) => stop.orders.some(fits)).slice(0, MOST_SHOWN) ?? []) : [];
  active = 0;
  draw();
}

function draw() {
  const row = (/** @type {Stop} */ stop, /** @type {number} */ at) => {
    const { name, order, address } = stop.order;
    const element = h(
      "li",
      { id: `found-${at}`, role: "option", "aria-selected": String(at === active) },
      h("div", { class: "clipped" }, h("b", {}, name), ` ${address}`),
      h("div", { class: "faint" }, `${order} · ${whereIs(stop)}`),
    );
    // Before the input loses the focus, which hides the list.
    element.addEventListener("mousedown", (event) => {
      event.preventDefault();
      choose(stop);
    });
    return element;
  };
  fill(byId("found"), ...matches.map(row), matches.length === 0 && h("li", {}, "This day has no such order."));
  input.setAttribute("aria-activedescendant", `found-${active}`);
  showList(document.activeElement === input && input.value.trim() !== "");
}

/** @param {boolean} isShown */
function showList(isShown) {
  byId("found").hidden = !isShown;
  input.setAttribute("aria-expanded", String(isShown));
}

/** @param {Stop} stop */
function choose(stop) {
  input.value = "";
  input.blur();
  store.focus = stop.on?.vehicle.name ?? null;
  select([stop]);
  emit("reveal");
}
