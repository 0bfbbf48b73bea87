// Draws a picture with crisp pixels, and what lies on top: numbers, marks and the curtain.
import { ACCENT, clamp, formatValue, write } from "./dom.js";

export const PIXEL_FOR_NUMBERS = 34;

/** The rows and columns that the canvas shows, the last of each left out. */
export function visiblePixels([rows, cols], { scale, left, top, width, height }) {
  const span = (start, room, count) => [
    clamp(Math.floor(-start / scale), 0, count),
    clamp(Math.ceil((room - start) / scale), 0, count),
  ];
  return { rows: span(top, height, rows), cols: span(left, width, cols) };
}

/** The exact value of each channel, or null while the values are on their way. */
export function valuesAt({ shape: [, cols, channels = 1], bitmap }, row, col) {
  const start = (row * cols + col) * channels;
  return bitmap.values && [...bitmap.values.subarray(start, start + channels)];
}

export function drawPicture(context, picture, place, theme) {
  const { scale, left, top } = place;
  const { rows, cols } = visiblePixels(picture.shape, place);
  const source = [cols[0], rows[0], cols[1] - cols[0], rows[1] - rows[0]];
  const [x, y, width, height] = source.map((length) => length * scale);
  // Also when shrinking: smoothing would hide the very noise under study.
  context.imageSmoothingEnabled = picture.kind === "drawing";
  context.imageSmoothingQuality = "high";
  context.drawImage(picture.bitmap.canvas, ...source, left + x, top + y, width, height);
  if (scale < PIXEL_FOR_NUMBERS || !picture.bitmap.values) return;

  context.font = `${Math.min(scale / 3.7, theme.size + 2)}px ${theme.family}`;
  for (let row = rows[0]; row < rows[1]; row++) {
    for (let col = cols[0]; col < cols[1]; col++) writePixel(context, picture, row, col, place);
  }
}

function writePixel(context, picture, row, col, { scale, left, top }) {
  const [red, green, blue] = picture.bitmap.rgba.subarray((row * picture.shape[1] + col) * 4);
  const ink = 0.3 * red + 0.59 * green + 0.11 * blue > 128 ? "#000" : "#fff";
  const values = valuesAt(picture, row, col);
  values.forEach((value, channel) => {
    const y = top + (row + 0.5 + (channel - (values.length - 1) / 2) * 0.29) * scale;
    const text = Math.abs(value) < 1 ? value.toFixed(3) : formatValue(value, 2);
    write(context, text, left + (col + 0.5) * scale, y, ink);
  });
}

/** Covers the canvas left of `x` with another picture. */
export function drawCurtain(context, picture, x, place, theme) {
  context.save();
  context.beginPath();
  context.rect(0, 0, x, place.height);
  context.clip();
  drawPicture(context, picture, place, theme);
  context.restore();
  strokeOnAnything(context, "#fff", (path) => path.rect(x, 0, 0, place.height));
}

/** A frame around a block of pixels, never too small to see. */
export function markPixels(context, place, [row, col], [rows, cols] = [1, 1], color = ACCENT) {
  const [width, height] = [cols, rows].map((count) => Math.max(count * place.scale, 6));
  const x = place.left + (col + 0.5) * place.scale - width / 2;
  const y = place.top + (row + 0.5) * place.scale - height / 2;
  strokeOnAnything(context, color, (path) => path.rect(x, y, width, height));
}

export function drawOutlines(context, outlines, place, theme) {
  context.font = theme.font;
  for (const [label, top, left, rows, cols] of outlines) {
    markPixels(context, place, [top + (rows - 1) / 2, left + (cols - 1) / 2], [rows, cols]);
    if (!label) continue;
    const [x, y] = [place.left + left * place.scale, place.top + top * place.scale];
    context.fillStyle = ACCENT;
    context.fillRect(x, y, context.measureText(label).width + 6, theme.size + 4);
    write(context, label, x + 3, y + 2, "#000", "left", "top");
  }
}

export function markRow(context, { scale, top, width }, row) {
  context.setLineDash([5, 4]);
  strokeOnAnything(context, ACCENT, (path) => {
    path.moveTo(0, top + (row + 0.5) * scale);
    path.lineTo(width, top + (row + 0.5) * scale);
  });
  context.setLineDash([]);
}

/** A dark edge keeps a bright line visible on white as well as on black. */
function strokeOnAnything(context, color, trace) {
  const path = new Path2D();
  trace(path);
  for (const [strokeStyle, lineWidth] of [["#0009", 3], [color, 1.5]]) {
    Object.assign(context, { strokeStyle, lineWidth }).stroke(path);
  }
}
