// Draws a few pixels with their values written on them.
import { clamp, write } from "./dom.js";

export function drawMatrix(context, matrix, { width, height }, theme) {
  const { shape: [rows, cols], values, limits: [low, high], marked } = matrix;
  const side = Math.min((width - 4) / cols, (height - 4) / rows);
  const corner = (index) => [
    (width - cols * side) / 2 + (index % cols) * side,
    (height - rows * side) / 2 + Math.floor(index / cols) * side,
  ];
  // A pixel outside a filter's footprint is NaN, and stays empty.
  const texts = [...values].map((v) => (Number.isNaN(v) ? "" : v.toFixed(matrix.digits)));
  const letters = Math.max(...texts.map((text) => text.length));
  const fontSize = Math.min((1.45 * side) / letters, side / 2, theme.size * 1.7);
  context.font = `${fontSize}px ${theme.family}`;

  texts.forEach((text, index) => {
    if (!text) return;
    const [x, y] = corner(index);
    const shade = 0.12 + 0.8 * clamp((values[index] - low) / (high - low), 0, 1);
    context.fillStyle = `hsl(0 0% ${shade * 100}%)`;
    context.fillRect(x + 0.5, y + 0.5, side - 1, side - 1);
    if (fontSize >= 6) write(context, text, x + side / 2, y + side / 2, shade > 0.5 ? "#000" : "#fff");
  });
  Object.assign(context, { strokeStyle: "#e3242b", lineWidth: clamp(side / 12, 1, 3) });
  marked?.forEach((isMarked, index) => isMarked && context.strokeRect(...corner(index), side, side));
}
