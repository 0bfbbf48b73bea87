// Zoom and pan, as fractions of the picture, so that panels of any size can share them.
import { clamp } from "./dom.js";

const LARGEST_PIXEL = 96;

export class Camera {
  zoom = 1;
  x = 0.5;
  y = 0.5;

  /** Where a picture of `shape` falls on a canvas: its corner, a pixel's size, the part covered. */
  place([rows, cols], { width, height }) {
    const scale = this.zoom * Math.min(width / cols, height / rows);
    const start = (center, length, room) =>
      clamp(room / 2 - center * length, Math.min(room - length, 0), 0);
    return {
      scale,
      left: start(this.x, cols * scale, width),
      top: start(this.y, rows * scale, height),
      width: Math.min(cols * scale, width),
      height: Math.min(rows * scale, height),
    };
  }

  /** Keeps `point` of the canvas still; by default the middle. */
  zoomBy(factor, shape, size, point) {
    const { scale, left, top, width, height } = this.place(shape, size);
    const [x, y] = point ?? [width / 2, height / 2];
    const fit = scale / this.zoom;
    const zoom = clamp(this.zoom * factor, 1, Math.max(LARGEST_PIXEL / fit, 1));
    const growth = zoom / this.zoom;
    this.zoom = zoom;
    this.#moveCorner(x - (x - left) * growth, y - (y - top) * growth, shape, size);
  }

  panBy(dx, dy, shape, size) {
    const { left, top } = this.place(shape, size);
    this.#moveCorner(left + dx, top + dy, shape, size);
  }

  centerOn([row, col], [rows, cols]) {
    Object.assign(this, { x: (col + 0.5) / cols, y: (row + 0.5) / rows });
  }

  #moveCorner(left, top, shape, size) {
    const { scale } = this.place(shape, size);
    this.x = (size.width / 2 - left) / (shape[1] * scale);
    this.y = (size.height / 2 - top) / (shape[0] * scale);
  }
}
