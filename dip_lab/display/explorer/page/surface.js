// Draws values as heights: small quadrilaterals, from the back to the front.

const TILT = 0.5;
const RISE = 0.62;

export function drawSurface(context, surface, { width, height }, turn) {
  const { shape: [rows, cols], values, palette } = surface;
  const low = Math.min(0, ...values);
  const range = Math.max(...values) - low || 1;
  const scale = Math.min(width / Math.SQRT2, height / (Math.SQRT2 * TILT + RISE * 0.7)) * 0.97;
  const [sin, cos] = [Math.sin(turn), Math.cos(turn)];
  const floor = height - (scale * TILT) / Math.SQRT2 - (height - scale * 1.15) / 2;

  function point(row, col) {
    const [u, v] = [col / Math.max(cols - 1, 1) - 0.5, row / Math.max(rows - 1, 1) - 0.5];
    const level = (values[Math.min(row, rows - 1) * cols + Math.min(col, cols - 1)] - low) / range;
    const depth = u * sin + v * cos;
    const y = floor + scale * (depth * TILT - level * RISE * 0.7);
    return { x: width / 2 + scale * (u * cos - v * sin), y, depth, level };
  }

  const tiles = [];
  for (let row = 0; row < Math.max(rows - 1, 1); row++) {
    for (let col = 0; col < Math.max(cols - 1, 1); col++) {
      tiles.push([point(row, col), point(row, col + 1), point(row + 1, col + 1), point(row + 1, col)]);
    }
  }
  tiles.sort((a, b) => a[0].depth - b[0].depth);

  Object.assign(context, { lineWidth: 0.5, strokeStyle: "#ffffff30", lineJoin: "round" });
  for (const corners of tiles) {
    const shade = Math.round((corners.reduce((sum, { level }) => sum + level, 0) / 4) * 255) * 4;
    context.fillStyle = `rgb(${palette.subarray(shade, shade + 3).join(" ")})`;
    context.beginPath();
    for (const { x, y } of corners) context.lineTo(x, y);
    context.closePath();
    context.fill();
    context.stroke();
  }
}
