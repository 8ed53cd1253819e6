// How vehicles are told apart: by colour, by the shape of their stops and by the dashes of their lines, so that any one
// of the three will do.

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
  for (const corner of cornersOf(corners, [x, y], radius)) pen.lineTo(...corner);
  pen.closePath();
}

/** @param {number} corners @param {Pixel} centre @param {number} radius @returns {Pixel[]} */
function cornersOf(corners, [x, y], radius) {
  // A shape with fewer corners must reach further to look as large.
  const reach = radius * (1 + 3.8 / corners ** 2);
  const angles = Array.from({ length: corners }, (_, corner) => ((2 * corner + 1) * Math.PI) / corners);
  return angles.map((angle) => [x + reach * Math.sin(angle), y + reach * Math.cos(angle)]);
}

/** @param {Look} look */
export function swatch({ colour, corners, dash }) {
  const line = svg("path", {
    d: "M12 8H34",
    stroke: colour,
    "stroke-width": 2.5,
    "stroke-dasharray": dash.join() || "none",
  });
  const shape = corners
    ? svg("polygon", { points: cornersOf(corners, [7, 8], 5).join(" ") })
    : svg("circle", { cx: 7, cy: 8, r: 5 });
  const picture = svg("svg", { class: "swatch", fill: colour, "aria-hidden": "true" });
  picture.append(line, shape);
  return picture;
}

/** @param {string} tag @param {Record<string, string | number>} attributes */
function svg(tag, attributes) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  return element;
}
