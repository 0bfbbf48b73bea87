// One explorer on the page: puts the parts together and keeps them in step with the store.
import { Camera } from "./camera.js";
import { Cell } from "./cell.js";
import { Curtain } from "./curtain.js";
import { element, readTheme } from "./dom.js";
import { GAP, arrange } from "./layout.js";
import { OVERVIEW_WIDTH, Overview } from "./overview.js";
import { visiblePixels } from "./picture.js";
import { Status } from "./status.js";
import { Toolbar } from "./toolbar.js";

const CAPTION_LINES = 2.9;
const LEAST_HEIGHT = 220;

export class View {
  cells = [];
  pointer = null;
  #cameras = new Map();
  #stage = { key: null, height: LEAST_HEIGHT };
  #scheduled = 0;
  #life = new AbortController();

  constructor(root, store) {
    Object.assign(this, { root, store });
    this.curtain = new Curtain(() => this.redraw());
    this.toolbar = new Toolbar(this);
    this.status = new Status(this);
    this.overview = new Overview(store);
    this.grid = element("div", { class: "dl-grid" });
    this.alert = element("div", { class: "dl-error", role: "alert", hidden: "" });
    this.stage = element("div", { class: "dl-stage" }, this.overview.node, this.grid, this.alert);
    root.classList.add("dl-viewer");
    root.append(this.toolbar.node, this.stage, this.status.node);
    this.#listen();
    if (!store.frame && !store.error) store.request("frame");
  }

  #listen() {
    const redraw = () => this.redraw();
    const onMessage = (type) => {
      this.root.classList.toggle("dl-working", this.store.working);
      if (type === "scores") this.#writeText();
      else if (type !== "working") redraw();
    };
    this.store.listeners.add(onMessage);
    const sizes = new ResizeObserver(redraw);
    sizes.observe(this.root);
    const themes = new MutationObserver(redraw);
    themes.observe(document.body, { attributes: true });
    window.addEventListener("resize", redraw, { signal: this.#life.signal });
    // JupyterLab would take a menu's arrow keys, and move to another cell.
    const keepArrows = (event) => {
      const isOurMenu = event.target.closest?.(".dl-explorer select");
      if (isOurMenu && event.key.startsWith("Arrow")) event.stopPropagation();
    };
    window.addEventListener("keydown", keepArrows, { capture: true, signal: this.#life.signal });
    this.#life.signal.addEventListener("abort", () => {
      this.store.listeners.delete(onMessage);
      sizes.disconnect();
      themes.disconnect();
      cancelAnimationFrame(this.#scheduled);
    });
  }

  dispose() {
    this.#life.abort();
  }

  /** The picture that the zoom buttons act on. */
  get lead() {
    return this.cells.find((cell) => cell.isScene) ?? this.cells.find((cell) => cell.isPicture);
  }

  get picked() {
    const [, ...pixel] = this.store.model.get("pick");
    return pixel.length ? pixel : null;
  }

  cameraFor({ isScene, panel }) {
    const key = isScene ? "scene" : String(panel.shape);
    if (!this.#cameras.has(key)) this.#cameras.set(key, new Camera());
    return this.#cameras.get(key);
  }

  /** The pictures whose pixels correspond one to one with this cell's. */
  linked(cell) {
    const kindOf = ({ isPicture, isScene, panel }) => isPicture && [isScene, ...panel.shape.slice(0, 2)];
    return this.cells.filter((other) => other.isPicture && `${kindOf(other)}` === `${kindOf(cell)}`);
  }

  /** The profile shows only the columns that the zoomed pictures do. */
  columnsFollowedBy(cell) {
    const { lead, store: { frame } } = this;
    if (cell.index !== frame.profile?.panel || lead.camera.zoom === 1) return null;
    const { cols } = visiblePixels(lead.panel.shape, lead.place);
    return cols.map((col) => col + frame.corner[1] - 0.5);
  }

  point(pointer) {
    this.pointer = pointer;
    this.redraw();
  }

  pick(cell, pixel) {
    this.store.set("pick", pixel ? [cell.index, ...pixel] : []);
  }

  /** Towards the chosen pixel, if there is one. A factor of 0 shows everything again. */
  zoom(factor, cell = this.lead) {
    if (factor === 0) this.#cameras.clear();
    else cell.zoomBy(factor);
    if (cell.isScene && this.picked) cell.camera.centerOn(this.picked, cell.panel.shape);
    this.redraw();
  }

  redraw() {
    this.#scheduled ||= requestAnimationFrame(() => {
      this.#scheduled = 0;
      if (this.root.clientWidth) this.#draw();
    });
  }

  #draw() {
    const { frame, error } = this.store;
    if (frame) {
      this.#arrange(frame);
      this.curtain.hang(this.cells, frame.own);
      const theme = readTheme(this.root);
      for (const cell of this.cells) cell.draw(theme);
    }
    this.stage.style.height = `${this.#stage.height}px`;
    this.alert.hidden = !error;
    if (error) this.#explain(error);
    this.overview.draw();
    this.toolbar.update();
    this.#writeText();
    this.#labelSliders();
  }

  #writeText() {
    for (const cell of this.cells) cell.caption(this.store.scores?.notes[cell.index]);
    this.status.update();
  }

  #explain({ message, where }) {
    const advice = "Move a control to try again.";
    const parts = [["strong", message], ["code", where], ["span", advice]];
    this.alert.replaceChildren(...parts.map(([tag, text]) => element(tag, {}, text)));
  }

  /** The stage's height follows the window and the toolbar, and never a slider. */
  #arrange({ panels, own, requested }) {
    const style = getComputedStyle(this.root);
    const caption = Math.ceil(parseFloat(style.fontSize) * CAPTION_LINES);
    const explorer = this.root.closest(".dl-explorer") ?? this.root;
    const reserved = parseFloat(style.getPropertyValue("--dl-reserved-height")) || 190;
    const bars = explorer.offsetHeight - this.stage.offsetHeight;
    const room = {
      width: this.stage.clientWidth - (this.store.overview ? OVERVIEW_WIDTH + 2 * GAP : 0),
      height: Math.max(window.innerHeight - reserved - bars, LEAST_HEIGHT),
    };
    const key = String([room.width, room.height, caption, requested]);
    if (key !== this.#stage.key) {
      const heights = [panels.slice(0, own), panels].map((p) => arrange(p, room, caption).height);
      this.#stage = { key, height: Math.max(...heights, this.store.overview ? LEAST_HEIGHT : 0) };
    }
    const { columns, sizes, height } = arrange(panels, { ...room, height: this.#stage.height }, caption);
    // Height that is left over lets zoomed pictures grow downwards.
    const spare = columns === panels.length ? this.#stage.height - height : 0;
    panels.forEach(({ kind }, index) => kind && kind !== "map" && (sizes[index].height += spare));
    this.grid.style.gridTemplateColumns = `repeat(${columns}, auto)`;
    while (this.cells.length > panels.length) this.cells.pop().node.remove();
    while (this.cells.length < panels.length) {
      this.cells.push(new Cell(this, this.cells.length));
      this.grid.append(this.cells.at(-1).node);
    }
    this.cells.forEach((cell, index) => cell.assign(panels[index], sizes[index]));
  }

  /** ipywidgets leaves a slider's handle without a name for screen readers. */
  #labelSliders() {
    const unnamed = ".widget-slider .noUi-handle:not([aria-label])";
    for (const handle of this.root.closest(".dl-explorer")?.querySelectorAll(unnamed) ?? []) {
      const label = handle.closest(".widget-slider").querySelector(".widget-label");
      if (label.textContent) handle.setAttribute("aria-label", label.textContent);
    }
  }
}
