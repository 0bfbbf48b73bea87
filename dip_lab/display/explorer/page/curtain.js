// The curtain: the last photo, with another drawn over its left part.
import { element, setText } from "./dom.js";

export class Curtain {
  open = false;
  #host = null;
  #others = [];
  #choice = 0;

  constructor(redraw) {
    this.handle = element("input", {
      type: "range",
      min: 0,
      max: 100,
      step: 0.5,
      "aria-label": "Curtain position",
      input: redraw,
    });
    const next = () => {
      this.#choice += 1;
      redraw();
    };
    this.left = element("button", { class: "dl-tag", click: next });
    this.right = element("span", { class: "dl-tag" });
    this.node = element("div", { class: "dl-curtain" }, this.handle, this.left, this.right);
  }

  get possible() {
    return this.#others.length > 0;
  }

  get #other() {
    return this.#others[this.#choice % this.#others.length];
  }

  /** `own` counts the panels that the function returned; the rest were added on request. */
  hang(cells, own) {
    const photos = cells.filter(({ panel }) => panel.kind === "photo");
    const host = (this.#host = photos.findLast(({ index }) => index < own));
    const size = (cell) => String(cell.panel.shape.slice(0, 2));
    this.#others = photos.filter((cell) => host && cell !== host && size(cell) === size(host));
    if (!this.open || !this.possible) return this.node.remove();
    if (this.node.parentNode !== host.frame) host.frame.append(this.node);
    const { width, height } = host.place;
    Object.assign(this.node.style, { width: `${width}px`, height: `${height}px` });
    this.left.disabled = this.#others.length < 2;
    setText(this.left, this.#other.panel.title + (this.left.disabled ? "" : " ⇄"));
    setText(this.right, host.panel.title);
  }

  /** What covers this cell, and how far; or null. */
  over(cell) {
    if (!this.open || !this.possible || cell !== this.#host) return null;
    const x = (this.handle.value / 100) * cell.place.width;
    return { panel: this.#other.panel, x };
  }
}
