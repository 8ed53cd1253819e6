// Dragging stops, from and to the list, the timeline and the map.

import { byId, fill, h } from "../dom.js";
import { inSequence, isMovable } from "../plan.js";
import { canEdit, store } from "../store.js";
import { nameOf } from "../words.js";
import { move, quoter, verdictOn } from "./move.js";

/** @typedef {{target: Target, mark?: "drop-before" | "drop-after" | "drop-on"}} Drop */

/** A press that moves less is a click. */
export const SLACK_PX = 5;
/** So near to the edge of a list, it scrolls. */
const EDGE_PX = 22;
const TIP_GAP_PX = 16;

/** @type {WeakMap<Element, (event: PointerEvent) => Drop | null>} */
const zones = new WeakMap();

/** @template {Element} Zone @param {Zone} element @param {(event: PointerEvent) => Drop | null} dropAt */
export function dropZone(element, dropAt) {
  zones.set(element, dropAt);
  return element;
}

/** To be called on `pointerdown`. A selected stop takes the rest of the selection along. @param {Stop} stop @param {PointerEvent} press */
export function mayDrag(stop, press) {
  const { plan, selection } = store;
  if (!plan || !canEdit() || press.button !== 0 || press.pointerType === "touch" || !isMovable(stop)) return false;
  new Drag(plan, inSequence(plan, selection.includes(stop) ? selection : [stop]).filter(isMovable), press).listen();
  return true;
}

class Drag {
  /** @param {Plan} plan @param {Stop[]} stops @param {PointerEvent} press */
  constructor(plan, stops, press) {
    this.plan = plan;
    this.stops = stops;
    this.press = press;
    this.pointer = press;
    this.hasBegun = false;
    /** @type {Target | null} */
    this.target = null;
    this.unmark = () => {};
    this.listening = new AbortController();
    this.price = quoter(plan, stops, (quote) => this.showTip(verdictOn(quote)));
    this.scrolling = setInterval(() => this.scrollAtEdge(), 30);
  }

  listen() {
    const options = { signal: this.listening.signal, capture: true };
    store.isDragging = true;
    addEventListener("pointermove", (event) => this.follow(event), options);
    addEventListener("pointerup", () => this.drop(), options);
    addEventListener("pointercancel", () => this.end(), options);
    addEventListener("keydown", (event) => event.key === "Escape" && this.end(), options);
  }

  /** @param {PointerEvent} pointer */
  follow(pointer) {
    this.pointer = pointer;
    if (!this.hasBegun) {
      if (Math.hypot(pointer.x - this.press.x, pointer.y - this.press.y) < SLACK_PX) return;
      this.hasBegun = true;
      document.body.classList.add("dragging");
      this.showTip(hint());
    }
    const zone = document.elementsFromPoint(pointer.x, pointer.y).find((element) => zones.has(element));
    const { target = null, mark = null } = (zone && zones.get(zone)?.(pointer)) ?? {};
    this.unmark();
    if (zone && mark) {
      zone.classList.add(mark);
      this.unmark = () => zone.classList.remove(mark);
    }
    if (JSON.stringify(target) !== JSON.stringify(this.target)) {
      this.target = target;
      this.price(target);
      this.showTip(target ? h("div", { class: "faint" }, `${target.vehicle} …`) : hint());
    }
    this.placeTip();
  }

  /** @param {HTMLElement} verdict */
  showTip(verdict) {
    fill(byId("tip"), h("b", {}, nameOf(this.stops)), verdict);
    byId("tip").hidden = false;
    this.placeTip();
  }

  /** To the left of the pointer where there is room, so that it does not hide the list. */
  placeTip() {
    const [tip, { x, y }] = [byId("tip"), this.pointer];
    const left = x - TIP_GAP_PX - tip.offsetWidth;
    const fitsBelow = y + TIP_GAP_PX + tip.offsetHeight < innerHeight;
    tip.style.setProperty("--left", `${left > 0 ? left : x + TIP_GAP_PX}px`);
    tip.style.setProperty("--top", `${fitsBelow ? y + TIP_GAP_PX : y - TIP_GAP_PX - tip.offsetHeight}px`);
  }

  scrollAtEdge() {
    const { x, y } = this.pointer;
    const list = this.hasBegun && document.elementFromPoint(x, y)?.closest("#vehicles, #timeline");
    if (!list) return;
    const [{ top, bottom }, before] = [list.getBoundingClientRect(), list.scrollTop];
    list.scrollTop += (Math.max(0, y - bottom + EDGE_PX) - Math.max(0, top + EDGE_PX - y)) * 0.8;
    if (list.scrollTop !== before) this.follow(this.pointer);
  }

  drop() {
    const { target } = this;
    this.end();
    if (target) move(this.plan, this.stops, target);
  }

  end() {
    this.listening.abort();
    clearInterval(this.scrolling);
    this.price(null);
    this.unmark();
    store.isDragging = false;
    document.body.classList.remove("dragging");
    byId("tip").hidden = true;
  }
}

const hint = () => h("div", { class: "faint" }, "Drop it on a vehicle or a stop. Esc cancels.");
