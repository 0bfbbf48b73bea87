// Zoom and pan, as fractions of the picture, so that panels of any size can share them.
import { clamp } from "./dom.js";

const LARGEST_PIXEL = 96;

export class Camera {
  zoom = 1;
  x = 0.5;
  y = 0.5;

  /** Where a picture of `shape` falls on a canvas: its corner, and the size of one pixel. */
  place([rows, cols], { width, height }) {
    const scale = this.zoom * Math.min(width / cols, height / rows);
    const start = (center, length, room) =>
      length <= room ? (room - length) / 2 : clamp(room / 2 - center * length, room - length, 0);
    const left = start(this.x, cols * scale, width);
    return { scale, left, top: start(this.y, rows * scale, height) };
  }

  /** Keeps the point (x, y) of the canvas still. */
  zoomBy(factor, shape, size, x = size.width / 2, y = size.height / 2) {
    const { scale, left, top } = this.place(shape, size);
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
