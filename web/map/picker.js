// Choosing a place on the map: by a click, among an address's candidates, or with the keyboard.

import { button, byId, fill, h } from "../dom.js";
import { ALARM, INK, outline } from "../looks.js";
import { camera } from "./camera.js";
import { mark } from "./routes.js";

/** At which single houses can be told apart, in pixels to the metre. */
const CLOSE = 0.6;

/** @type {{pin: Position | null, candidates: Order["candidates"], keep: HTMLButtonElement, end: (place: Position | null) => void} | null} */
let picking = null;

export const isPicking = () => picking !== null;

export const stopPicking = () => picking?.end(null);

/**
 * @param {string} question @param {Position | null} pin @param {Order["candidates"]} candidates
 * @returns {Promise<Position | null>} Nothing if the dispatcher leaves it.
 */
export function pickPlace(question, pin, candidates) {
  stopPicking();
  const [panel, canvas] = [byId("picker"), byId("routes")];
  const keep = button("Keep this place", () => picking?.end(picking.pin), { class: "primary", disabled: true });
  const choice = (/** @type {[string, Position]} */ [address, at], /** @type {number} */ nth) => {
    const choose = () => {
      camera.fit([at], panel.offsetWidth);
      putPin(at);
    };
    return h("li", {}, button(`${nth + 1}. ${address}`, choose));
  };
  fill(
    panel,
    h("h2", {}, question),
    h("ol", {}, ...candidates.map(choice)),
    h("p", { class: "faint" }, "Click on the map. Or bring the cross there with the arrow keys, and press Enter."),
    h("div", { class: "buttons" }, keep, button("Leave it", stopPicking)),
  );
  panel.hidden = false;
  canvas.classList.add("picking");
  (panel.querySelector("ol")?.querySelector("button") ?? canvas).focus();
  return new Promise((resolve) => {
    const end = (/** @type {Position | null} */ place) => {
      picking = null;
      panel.hidden = true;
      canvas.classList.remove("picking");
      repaint();
      resolve(place);
    };
    picking = { pin, candidates, keep, end };
    if (pin) camera.lookAt(pin, Math.max(camera.scale, CLOSE));
    else if (candidates.length)
      camera.fit(
        candidates.map(([, at]) => at),
        panel.offsetWidth,
      );
    else repaint();
  });
}

/** @param {Position} position */
export function putPin([east, north]) {
  if (!picking) return;
  picking.pin = [Math.round(east), Math.round(north)];
  picking.keep.disabled = false;
  picking.keep.focus();
  repaint();
}

/** @param {Pixel} pixel */
export function isOnPin([x, y]) {
  const tip = picking?.pin && camera.toPixel(picking.pin);
  return Boolean(tip && Math.hypot(tip[0] - x, tip[1] - 14 - y) < 16);
}

const repaint = () => camera.lookAt(camera.centre);

/** @param {CanvasRenderingContext2D} pen */
export function paintPicker(pen) {
  if (!picking) return;
  const [x, y] = camera.toPixel(camera.centre);
  pen.fillStyle = INK;
  pen.fillRect(x - 9, y - 0.5, 18, 1);
  pen.fillRect(x - 0.5, y - 9, 1, 18);
  picking.candidates.forEach(([, at], nth) => paintPin(pen, at, INK, String(nth + 1)));
  if (picking.pin) paintPin(pen, picking.pin, ALARM, "●");
}

/** @param {CanvasRenderingContext2D} pen @param {Position} at @param {string} colour @param {string} text */
function paintPin(pen, at, colour, text) {
  const [x, y] = camera.toPixel(at);
  pen.fillStyle = colour;
  outline(pen, 0, [x, y - 20], 10);
  pen.fill();
  pen.beginPath();
  for (const [right, down] of [
    [0, 0],
    [8, -15],
    [-8, -15],
  ])
    pen.lineTo(x + right, y + down);
  pen.fill();
  mark(pen, text, [x, y - 20], "#fff");
}
