// The latest state sent by the kernel, shared by every view of one explorer. See wire.py.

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

export class Store {
  frame = null;
  scores = null;
  error = null;
  overview = null;
  working = false;
  listeners = new Set();
  #bitmaps = new Map();

  constructor(model) {
    this.model = model;
    model.on("msg:custom", (content, buffers) => {
      const message = unpack(content, buffers);
      this.#receive(message);
      for (const listener of this.listeners) listener(message.type);
    });
  }

  #receive(message) {
    if (message.type === "working") this.working = true;
    if (message.type === "scores") this.scores = message;
    if (message.type === "frame") this.#takeFrame(message);
    if (message.type === "error") Object.assign(this, { error: message, working: false });
    if (message.type === "overview") this.overview = { ...message, ...toBitmap(message.picture) };
    if (message.type === "values") {
      for (const [key, values] of Object.entries(message.values)) {
        if (this.#bitmaps.has(key)) this.#bitmaps.get(key).values = values;
      }
    }
  }

  #takeFrame(frame) {
    const bitmaps = new Map();
    for (const panel of frame.panels.filter(({ type }) => type === "picture")) {
      panel.bitmap = this.#bitmaps.get(panel.key) ?? (panel.shades && toBitmap(panel));
      // This page was opened after the kernel sent that picture.
      if (!panel.bitmap) return this.request("frame");
      bitmaps.set(panel.key, panel.bitmap);
    }
    this.#bitmaps = bitmaps;
    Object.assign(this, { frame, error: null, working: false });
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
}
