// Draws a few pixels with their values written on them.
import { clamp, write } from "./dom.js";

export function drawMatrix(context, matrix, { width, height }, theme) {
  const { shape: [rows, cols], values, limits: [low, high], marked, labels } = matrix;
  const [left, below] = labels.length ? [5.5 * theme.size, 3 * theme.size] : [0, 0];
  const side = Math.min((width - left - 4) / cols, (height - below - 4) / rows);
  const corner = (index) => [
    (labels.length ? (width + left - cols * side) / 2 : 2) + (index % cols) * side,
    2 + Math.floor(index / cols) * side,
  ];
  if (labels.length) drawLabels(context, labels, corner(0), side, theme);
  // NaN is a pixel outside a filter's footprint, or one not filled in yet, and stays empty.
  const fixed = (value) => value.toFixed(matrix.digits).replace(/^-(?=[0.]+$)/, "");
  const brief = (text) => (side < 30 ? text.replace(/^(-?)0\./, "$1.") : text);
  const texts = [...values].map((value) => (Number.isNaN(value) ? "" : brief(fixed(value))));
  const letters = Math.max(...texts.map((text) => text.length), 1);
  const fontSize = Math.min((1.55 * side) / letters, side / 2, theme.size * 1.7);
  context.font = `${fontSize}px ${theme.family}`;

  texts.forEach((text, index) => {
    const [x, y] = corner(index);
    const shade = 0.12 + 0.8 * clamp((values[index] - low) / (high - low), 0, 1);
    context.fillStyle = text ? `hsl(0 0% ${shade * 100}%)` : "#8aa2";
    context.fillRect(x + 0.5, y + 0.5, side - 1, side - 1);
    if (fontSize >= 6) write(context, text, x + side / 2, y + side / 2, shade > 0.5 ? "#000" : "#fff");
  });
  Object.assign(context, { strokeStyle: matrix.markColor, lineWidth: clamp(side / 12, 1, 3) });
  marked?.forEach((isMarked, index) => isMarked && context.strokeRect(...corner(index), side, side));
}

function drawLabels(context, [[rowName, rows], [colName, cols]], [x, y], side, theme) {
  const { size, font, muted: ink } = theme;
  const bottom = y + rows.length * side;
  context.font = font;
  rows.forEach((text, row) => write(context, text, x - 2 * size, y + (row + 0.5) * side, ink));
  cols.forEach((text, col) => write(context, text, x + (col + 0.5) * side, bottom + size, ink));
  write(context, colName, x + (cols.length * side) / 2, bottom + 2.3 * size, ink);
  context.save();
  context.rotate(-Math.PI / 2);
  write(context, rowName, -(y + bottom) / 2, x - 4.7 * size, ink);
  context.restore();
}
