// The cells of one frame, and what they know of one another. The page and a snapshot each have one.
import { Camera } from "./camera.js";
import { Cell } from "./cell.js";
import { Curtain } from "./curtain.js";
import { visiblePixels } from "./picture.js";

export class Scene {
  cells = [];
  frame = null;
  pointer = null;

  constructor(store) {
    this.store = store;
    this.curtain = new Curtain(store);
  }

  assign(frame, sizes) {
    this.frame = frame;
    while (this.cells.length > sizes.length) this.cells.pop().node.remove();
    while (this.cells.length < sizes.length) this.cells.push(new Cell(this, this.cells.length));
    this.cells.forEach((cell, index) => cell.assign(frame.panels[index], sizes[index]));
    this.curtain.hang(this.cells, frame.own);
  }

  /** The picture that the zoom buttons act on. */
  get lead() {
    return this.cells.find((cell) => cell.isScene) ?? this.cells.find((cell) => cell.isPicture);
  }

  cameraFor({ isScene, panel }) {
    const { cameras } = this.store;
    const key = isScene ? "scene" : String(panel.shape);
    if (!cameras.has(key)) cameras.set(key, new Camera());
    return cameras.get(key);
  }

  /** The pictures whose pixels correspond one to one with this cell's. */
  linked(cell) {
    const kindOf = ({ isPicture, isScene, panel }) => isPicture && [isScene, ...panel.shape.slice(0, 2)];
    return this.cells.filter((other) => other.isPicture && `${kindOf(other)}` === `${kindOf(cell)}`);
  }

  /** The profile shows only the columns that the zoomed pictures do. */
  columnsFollowedBy(cell) {
    const { lead, frame } = this;
    if (cell.index !== frame.profile?.panel || lead.camera.zoom === 1) return null;
    const { cols } = visiblePixels(lead.panel.shape, lead.place);
    return cols.map((col) => col + frame.corner[1] - 0.5);
  }

  viewChanged() {
    this.store.announce("view");
  }
}
