// How vehicles are told apart: by colour, by the shape of their stops and by the dashes of their lines, so that any one
// of the three will do.

import { h } from "./dom.js";

/** Okabe and Ito's, which differ for every common kind of colour blindness. Their yellow is too faint for a line. */
const COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#333333"];
/** 0 is a circle. The three lengths have no common factor, so a look recurs only after 84 vehicles. */
const CORNERS = [0, 4, 3, 5];
const DASHES = [[], [9, 4], [3, 4]];

export const INK = "#1c2126";
export const ALARM = "#a8220f";

/** @param {Plan} plan @param {Vehicle} vehicle @returns {Look} */
export function lookOf(plan, vehicle) {
  const nth = plan.vehicles.indexOf(vehicle);
  return { colour: COLOURS[nth % 7], corners: CORNERS[nth % 4], dash: DASHES[nth % 3] };
}

/** Begins a path. @param {CanvasRenderingContext2D} pen @param {number} corners @param {Pixel} centre @param {number} radius */
export function outline(pen, corners, [x, y], radius) {
  pen.beginPath();
  if (corners === 0) pen.arc(x, y, radius, 0, 2 * Math.PI);
  // A shape with fewer corners must reach further to look as large.
  const reach = radius * (1 + 3.8 / corners ** 2);
  for (let corner = 0; corner < corners; corner++) {
    const angle = ((2 * corner + 1) * Math.PI) / corners;
    pen.lineTo(x + reach * Math.sin(angle), y + reach * Math.cos(angle));
  }
  pen.closePath();
}

/** @param {Look} look */
export function swatch({ colour, corners, dash }) {
  const canvas = h("canvas", { class: "swatch", width: "68", height: "32", "aria-hidden": "true" });
  const pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d", { willReadFrequently: true }));
  pen.scale(2, 2);
  Object.assign(pen, { strokeStyle: colour, fillStyle: colour, lineWidth: 2.5 });
  pen.setLineDash(dash);
  pen.moveTo(12, 8);
  pen.lineTo(34, 8);
  pen.stroke();
  outline(pen, corners, [7, 8], 5);
  pen.fill();
  return canvas;
}
