// Which part of the world the map shows.

/** In pixels to the metre. */
const [WIDEST, CLOSEST] = [2e-5, 4];
/** The closest that a view is fitted to, so that one stop is seen with its streets. */
const CLOSEST_FIT = 0.6;
const MARGIN_PX = 28;

class Camera extends EventTarget {
  /** @type {Position} */
  centre = [0, 0];
  scale = 0.05;
  /** @type {Pixel} */
  size = [1, 1];

  /** @param {Position} position @returns {Pixel} */
  toPixel([east, north]) {
    const { centre, scale, size } = this;
    return [size[0] / 2 + (east - centre[0]) * scale, size[1] / 2 - (north - centre[1]) * scale];
  }

  /** @param {Pixel} pixel @returns {Position} */
  toPosition([x, y]) {
    const { centre, scale, size } = this;
    return [centre[0] + (x - size[0] / 2) / scale, centre[1] - (y - size[1] / 2) / scale];
  }

  /** @param {Pixel} pixel @param {number} [margin] How far inside it must be. */
  shows([x, y], margin = 0) {
    return Math.min(x, y, this.size[0] - x, this.size[1] - y) >= margin;
  }

  /** West, south, east and north, of a view so many times as wide. @param {number} times */
  extent(times) {
    const [[east, north], [x, y]] = [this.centre, this.size.map((pixels) => (times * pixels) / this.scale / 2)];
    return [east - x, north - y, east + x, north + y];
  }

  /** @param {Position} centre @param {number} [scale] */
  lookAt(centre, scale = this.scale) {
    this.centre = centre;
    this.scale = Math.min(Math.max(scale, WIDEST), CLOSEST);
    this.dispatchEvent(new Event("move"));
  }

  /** @param {Pixel} by */
  pan([x, y]) {
    this.lookAt([this.centre[0] - x / this.scale, this.centre[1] + y / this.scale]);
  }

  /** @param {number} factor @param {Pixel} [pivot] What stays where it is. */
  zoom(factor, pivot = [this.size[0] / 2, this.size[1] / 2]) {
    const position = this.toPosition(pivot);
    this.lookAt(this.centre, this.scale * factor);
    const [x, y] = this.toPixel(position);
    this.pan([pivot[0] - x, pivot[1] - y]);
  }

  /** @param {Position[]} positions @param {number} [covered] Pixels at the left that something hides. */
  fit(positions, covered = 0) {
    const [[west, east], [south, north]] = [0, 1].map((axis) => {
      const values = positions.map((position) => position[axis]);
      return [values.reduce((a, b) => Math.min(a, b)), values.reduce((a, b) => Math.max(a, b))];
    });
    const [width, height] = [this.size[0] - covered, this.size[1]].map((pixels) =>
      Math.max(pixels - 2 * MARGIN_PX, 40),
    );
    const scale = Math.min(width / (east - west), height / (north - south), CLOSEST_FIT);
    this.lookAt([(west + east) / 2 - covered / 2 / scale, (south + north) / 2], scale);
  }
}

export const camera = new Camera();

/**
 * Returns a function that has `paint` called before the next frame, once however often it is asked, with a cleared
 * canvas that counts in CSS pixels.
 * @param {HTMLElement} element @param {(pen: CanvasRenderingContext2D) => void} paint
 */
export function layer(element, paint) {
  const canvas = /** @type {HTMLCanvasElement} */ (element);
  let frame = 0;
  const repaint = () => {
    frame = 0;
    [canvas.width, canvas.height] = camera.size.map((pixels) => pixels * devicePixelRatio);
    const pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
    pen.scale(devicePixelRatio, devicePixelRatio);
    Object.assign(pen, { lineJoin: "round", textAlign: "center", textBaseline: "middle" });
    paint(pen);
  };
  return () => {
    frame ||= requestAnimationFrame(repaint);
  };
}

/** Adds a line to the present path. @param {CanvasRenderingContext2D} pen @param {Position[]} line */
export function trace(pen, line) {
  line.forEach((position, at) =>
    at ? pen.lineTo(...camera.toPixel(position)) : pen.moveTo(...camera.toPixel(position)),
  );
}

/** With a pale rim, so that it can be read over lines. @param {CanvasRenderingContext2D} pen @param {string} text @param {Pixel} at @param {string} colour */
export function write(pen, text, [x, y], colour) {
  Object.assign(pen, { strokeStyle: "#fffe", lineWidth: 3, fillStyle: colour });
  pen.strokeText(text, x, y);
  pen.fillText(text, x, y);
}
