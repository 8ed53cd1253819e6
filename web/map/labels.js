// The names of towns and streets, as many as fit without touching.

import { camera, write } from "./camera.js";

/** Room is booked in squares of this size. */
const SQUARE_PX = 14;
/** A street's name is not repeated nearer than this. */
const REPEAT_PX = 260;
/** A name stands beside its street, where no route covers it. */
const ASIDE_PX = 9;
/** A town is named once its reach is this large on the screen. */
const LEAST_REACH_PX = 30;
/** Of the way along a stretch, the least that its two ends must be apart to carry straight text. */
const STRAIGHT = 0.985;

/** @param {CanvasRenderingContext2D} pen @param {Drawing} drawing */
export function paintLabels(pen, { towns, named_ways: namedWays }) {
  /** @type {Set<string>} */
  const booked = new Set();
  for (const [name, at, reachKm] of towns) {
    if (reachKm * 1000 * camera.scale < LEAST_REACH_PX) continue;
    pen.font = `${reachKm >= 5 ? "bold 14px" : "12px"} system-ui, sans-serif`;
    const centre = camera.toPixel(at);
    if (book(booked, centre, 0, pen.measureText(name).width + SQUARE_PX)) write(pen, name, centre, "#55606b");
  }
  pen.font = "11px system-ui, sans-serif";
  /** @type {Map<string, Pixel[]>} */
  const written = new Map();
  for (const [name, line] of namedWays) {
    const [width, others] = [pen.measureText(name).width, written.get(name) ?? []];
    for (const { centre, angle } of straightStretches(
      line.map((at) => camera.toPixel(at)),
      0.7 * width,
    )) {
      const isRepeat = others.some((other) => distance(other, centre) < REPEAT_PX);
      if (isRepeat || !camera.shows(centre, 10) || !book(booked, centre, angle, width)) continue;
      others.push(centre);
      written.set(name, others);
      pen.save();
      pen.translate(...centre);
      pen.rotate(angle);
      write(pen, name, [0, -ASIDE_PX], "#4a4a45");
      pen.restore();
    }
  }
}

/** @param {Pixel} a @param {Pixel} b */
const distance = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);

/** Places along a line where it runs straight for `length`. No angle turns text upside down. @param {Pixel[]} line @param {number} length */
function* straightStretches(line, length) {
  for (let [start, end, along] = [0, 1, 0]; end < line.length; end++) {
    along += distance(line[end - 1], line[end]);
    if (along < length) continue;
    const [[x, y], [toX, toY]] = [line[start], line[end]];
    const places = distance(line[start], line[end]) >= STRAIGHT * along ? Math.ceil(along / REPEAT_PX) : 0;
    for (let nth = 0; nth < places; nth++) {
      const share = (nth + 0.5) / places;
      /** @type {Pixel} */
      const centre = [x + share * (toX - x), y + share * (toY - y)];
      yield { centre, angle: Math.atan((toY - y) / (toX - x)) };
    }
    [start, along] = [end, 0];
  }
}

/** Takes the squares under a text, if they are all free. @param {Set<string>} booked @param {Pixel} centre @param {number} angle @param {number} width */
function book(booked, [x, y], angle, width) {
  const squares = [];
  for (let along = -width / 2; along <= width / 2; along += SQUARE_PX / 2) {
    for (const aside of [-SQUARE_PX / 3, SQUARE_PX / 3]) {
      const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
      const corner = [x + along * cos - aside * sin, y + along * sin + aside * cos];
      squares.push(corner.map((pixels) => Math.floor(pixels / SQUARE_PX)).join());
    }
  }
  const isFree = squares.every((square) => !booked.has(square));
  if (isFree) squares.forEach((square) => booked.add(square));
  return isFree;
}
