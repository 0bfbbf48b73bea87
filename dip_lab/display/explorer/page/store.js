// What the kernel has sent, and how it is looked at. Every view of one explorer shares it.
import { Camera } from "./camera.js";
import { Memory } from "./memory.js";

const ARRAY_TYPES = { uint8: Uint8Array, float32: Float32Array, float64: Float64Array };

function unpack(value, buffers) {
  if (Array.isArray(value)) return value.map((item) => unpack(item, buffers));
  if (value === null || typeof value !== "object") return value;
  if ("buffer" in value && "dtype" in value) {
    const { buffer, byteOffset, byteLength } = buffers[value.buffer];
    // A copy, because floats must start on a multiple of their size.
    return new ARRAY_TYPES[value.dtype](buffer.slice(byteOffset, byteOffset + byteLength));
  }
  return Object.fromEntries(Object.entries(value).map(([k, v]) => [k, unpack(v, buffers)]));
}

function toBitmap({ shape: [rows, cols, channels], shades, palette }) {
  const image = new ImageData(cols, rows);
  const pixels = new Uint32Array(image.data.buffer);
  if (channels) {
    for (let i = 0, j = 0; i < pixels.length; i++, j += 3) {
      pixels[i] = 0xff000000 | (shades[j + 2] << 16) | (shades[j + 1] << 8) | shades[j];
    }
  } else {
    const colors = new Uint32Array(palette.buffer);
    for (let i = 0; i < pixels.length; i++) pixels[i] = colors[shades[i]];
  }
  const canvas = new OffscreenCanvas(cols, rows);
  canvas.getContext("2d").putImageData(image, 0, 0);
  return { canvas, rgba: image.data, values: null, asked: false };
}

/** A slider's value is min + n * step here, and a rounded one in the kernel. */
function keyOf(asked) {
  const rounded = (_, value) => (typeof value === "number" ? +value.toPrecision(12) : value);
  return asked && JSON.stringify(asked, rounded);
}

const picturesOf = (frame) => frame?.panels.filter(({ type }) => type === "picture") ?? [];
const numberOr = (value, otherwise) => (Number.isFinite(value) ? value : otherwise);

export class Store {
  /** The frame or the error on show, and the last frame: an error is drawn over that. */
  answer = null;
  frame = null;
  /** The last frame whose scores have come, which is the one that the notebook keeps. */
  scored = null;
  overview = null;
  working = false;
  listeners = new Set();
  cameras = new Map();
  curtain = { open: false, at: 50, choice: 0 };
  #latest = null;
  #latestFrame = null;
  #controls = null;
  #memory = new Memory();
  #bitmaps = new Map();

  constructor(model, signal) {
    this.model = model;
    this.#restoreView(model.get("view"));
    model.on("msg:custom", (content, buffers) => this.#receive(unpack(content, buffers)));
    model.on("change:controls", () => this.#watchControls(signal));
    model.on("change:extras change:pick", this.#choose);
    signal.addEventListener("abort", () => this.#memory.forget());
    this.#watchControls(signal);
  }

  get error() {
    return this.answer?.type === "error" ? this.answer : null;
  }

  /** Zoom and curtain as JSON; empty if they are as they began. */
  get view() {
    const zoomed = [...this.cameras].filter(([, { zoom }]) => zoom > 1);
    const cameras = zoomed.map(([key, { zoom, x, y }]) => [key, zoom, x, y]);
    return { ...(zoomed.length && { cameras }), ...(this.curtain.open && { curtain: { ...this.curtain } }) };
  }

  #restoreView({ cameras, curtain }) {
    for (const [key, zoom, x, y] of Array.isArray(cameras) ? cameras.filter(Array.isArray) : []) {
      const place = { zoom: Math.max(numberOr(zoom, 1), 1), x: numberOr(x, 0.5), y: numberOr(y, 0.5) };
      this.cameras.set(key, Object.assign(new Camera(), place));
    }
    if (curtain) this.curtain = { open: true, at: numberOr(curtain.at, 50), choice: curtain.choice >>> 0 };
  }

  /** In an editor that does not hand out its widgets' models, every frame waits for the kernel. */
  async #watchControls(signal) {
    const { model } = this;
    if (!model.widget_manager?.get_model) return;
    const find = async ([id, trait]) => [await model.widget_manager.get_model(id), trait];
    const controls = await Promise.all(model.get("controls").map(find));
    for (const [control, trait] of controls) {
      control.off(`change:${trait}`, this.#choose);
      control.on(`change:${trait}`, this.#choose);
      signal.addEventListener("abort", () => control.off(`change:${trait}`, this.#choose));
    }
    this.#controls = controls;
  }

  #receive(message) {
    const { type } = message;
    if (type === "frame" && !this.#fillIn(message)) return this.request("frame");
    if (type === "frame" || type === "error") {
      message.key = keyOf(message.asked);
      message.scoresBefore = this.#memory.recall(message.key)?.scores;
      if (message.key) this.#memory.remember(message.key, message);
      this.#latest = message;
      return this.#choose();
    }
    if (type === "scores" && this.#latestFrame) {
      this.#latestFrame.scores = message;
      this.scored = this.#latestFrame;
    }
    if (type === "overview") {
      if (String(this.overview?.size) !== String(message.size)) this.#memory.forget();
      this.overview = { ...message, ...toBitmap(message.picture) };
    }
    for (const [key, values] of type === "values" ? Object.entries(message.values) : []) {
      if (this.#bitmaps.has(key)) this.#bitmaps.get(key).values = values;
    }
    this.announce(type);
  }

  /** The kernel leaves out the pixels that its last frame had. False if this page missed that. */
  #fillIn(frame) {
    const known = [...picturesOf(this.#latestFrame), ...picturesOf(frame)].filter((p) => p.shades);
    for (const panel of picturesOf(frame)) {
      const twin = known.find(({ key }) => key === panel.key);
      if (!twin) return false;
      Object.assign(panel, { shades: twin.shades, palette: twin.palette });
    }
    this.#latestFrame = frame;
    // A request that crossed this frame on its way may have gone unanswered.
    for (const bitmap of this.#bitmaps.values()) bitmap.asked = Boolean(bitmap.values);
    return true;
  }

  /** Shows what is remembered for the controls as they stand, or else the kernel's last word. */
  #choose = () => {
    const { model } = this;
    const positions = this.#latest?.key && this.#controls?.map(([control, trait]) => control.get(trait));
    const wanted = positions && keyOf([positions, model.get("extras"), model.get("pick")]);
    const before = this.answer;
    this.working = Boolean(wanted) && wanted !== this.#latest.key;
    this.answer = (this.working && this.#memory.recall(wanted)) || this.#latest;
    if (this.answer?.type === "frame") this.frame = this.answer;
    const inUse = new Set([this.frame, this.scored].flatMap(picturesOf).map(({ key }) => key));
    for (const key of this.#bitmaps.keys()) if (!inUse.has(key)) this.#bitmaps.delete(key);
    this.announce(this.answer === before ? "working" : "answer");
  };

  bitmapOf(picture) {
    if (!this.#bitmaps.has(picture.key)) this.#bitmaps.set(picture.key, toBitmap(picture));
    return this.#bitmaps.get(picture.key);
  }

  announce(type) {
    for (const listener of this.listeners) listener(type);
  }

  /** Fetches the exact values behind these pictures, once. */
  needValues(pictures) {
    const missing = pictures.filter(({ bitmap }) => !bitmap.asked);
    for (const { bitmap } of missing) bitmap.asked = true;
    if (missing.length) this.request("values", { keys: missing.map(({ key }) => key) });
  }

  request(type, content = {}) {
    this.model.send({ type, ...content });
  }

  set(name, value) {
    this.model.set(name, value);
    this.model.save_changes();
  }

  reset() {
    this.cameras.clear();
    this.curtain.open = false;
    this.request("reset");
    this.announce("view");
  }
}
