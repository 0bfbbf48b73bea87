// Draws curves, dots and bars on a pair of axes.
import { Axis, formatTick } from "./axis.js";
import { clamp, write } from "./dom.js";

const BAR_COLORS = ["#8fadc9b0", "#d55e00"];
const GRID_COLOR = "#8883";

/** Returns the horizontal axis. `xRange` overrides the plot's own limits. */
export function drawPlot(context, plot, { width, height }, theme, xRange) {
  context.font = theme.font;
  const bars = plot.series.filter(({ style }) => style === "bars");
  const colorOf = (series) => BAR_COLORS[bars.indexOf(series)] ?? series.color;
  const xData = [...plot.series.map(({ x }) => x), ...bars.map(barEnds), plot.marks.x];
  const yData = [...plot.series.map(({ y }) => y), bars.length ? [0] : []];
  const hasDots = plot.series.some(({ style }) => style === "dots");
  const x = new Axis({ ...plot.x, limits: xRange ?? plot.x.limits }, xData, hasDots ? 0.04 : 0);
  const y = new Axis(plot.y, yData, 0.06);

  const line = theme.size * 1.4;
  const left = theme.size * 3.1 + (y.label ? line : 0);
  x.stretch(left, width - theme.size);
  const legend = plot.series.length > 1 ? drawLegend(context, plot.series, colorOf, x, theme) : 0;
  y.stretch(height - line * (x.label ? 2.2 : 1.2), legend + line / 2);
  drawAxes(context, x, y, theme);

  context.save();
  context.beginPath();
  context.rect(x.start, y.end - 1, x.end - x.start, y.start - y.end + 2);
  context.clip();
  for (const series of plot.series) {
    context.fillStyle = context.strokeStyle = colorOf(series);
    const draw = { bars: drawBars, dots: drawDots }[series.style] ?? drawLine;
    draw(context, series, x, y);
  }
  plot.marks.x.forEach((at, i) => drawMark(context, plot.marks.labels[i], at, i, x, y, theme));
  context.restore();
  return x;
}

/** The point of each series that is nearest to the canvas coordinate `across`. */
export function pointsNear(plot, axis, across) {
  return plot.series.flatMap(({ label, x, y }) => {
    const distance = (index) => Math.abs(axis.place(x[index]) - across);
    let nearest = -1;
    for (let index = 0; index < x.length; index++) {
      if (distance(index) < (nearest < 0 ? Infinity : distance(nearest))) nearest = index;
    }
    return Number.isFinite(y[nearest]) ? [{ label, x: x[nearest], y: y[nearest] }] : [];
  });
}

function barEnds({ x }) {
  const half = x.length > 1 ? (x[1] - x[0]) / 2 : 0.5;
  return [x[0] - half, x.at(-1) + half];
}

function stroke(context, points, lineWidth, dashes = []) {
  Object.assign(context, { lineWidth, lineJoin: "round" }).setLineDash(dashes);
  context.beginPath();
  let joined = false;
  for (const [x, y] of points) {
    const isReal = Number.isFinite(x + y);
    if (isReal) context[joined ? "lineTo" : "moveTo"](x, clamp(y, -1e5, 1e5));
    joined = isReal;
  }
  context.stroke();
  context.setLineDash([]);
}

const pointsOf = (series, x, y) => Array.from(series.x, (at, i) => [x.place(at), y.place(series.y[i])]);
const dashesOf = ({ style }) => (style === "dashed" ? [5, 3] : []);

function drawLine(context, series, x, y) {
  const points = pointsOf(series, x, y);
  const shown = points.filter(([across]) => across >= x.start && across <= x.end).length;
  const isDense = shown > (x.end - x.start) / 1.5;
  stroke(context, points, isDense ? 1.2 : 1.9, dashesOf(series));
}

function drawDot(context, x, y, radius) {
  context.beginPath();
  context.arc(x, y, radius, 0, 2 * Math.PI);
  context.fill();
}

function drawDots(context, series, x, y) {
  const radius = series.x.length <= 40 ? 3.5 : 1.8;
  for (const point of pointsOf(series, x, y)) drawDot(context, ...point, radius);
}

function drawBars(context, series, x, y) {
  const half = series.x[0] - barEnds(series)[0];
  const base = y.log ? y.start : y.place(0);
  context.beginPath();
  series.x.forEach((center, index) => {
    const [left, right] = [x.place(center - half), x.place(center + half)];
    const gap = right - left > 7 ? 1 : 0;
    context.rect(left + gap, base, right - left - 2 * gap, y.place(series.y[index]) - base);
  });
  context.fill();
}

function drawMark(context, label, at, index, x, y, theme) {
  const across = x.place(at);
  context.strokeStyle = theme.muted;
  stroke(context, [[across, y.start], [across, y.end]], 1, [2, 3]);
  const fits = across + context.measureText(label).width + 4 < x.end;
  const down = y.end + (index % 3) * theme.size * 1.2;
  write(context, label, across + (fits ? 4 : -4), down, theme.text, fits ? "left" : "right", "top");
}

function drawAxes(context, x, y, theme) {
  const { size, muted } = theme;
  context.strokeStyle = GRID_COLOR;
  for (const tick of x.ticks((x.end - x.start) / (size * 5))) {
    const across = Math.round(x.place(tick)) + 0.5;
    stroke(context, [[across, y.start], [across, y.end]], 1);
    write(context, formatTick(tick), across, y.start + size, muted);
  }
  for (const tick of y.ticks((y.start - y.end) / (size * 3.6))) {
    const down = Math.round(y.place(tick)) + 0.5;
    stroke(context, [[x.start, down], [x.end, down]], 1);
    write(context, formatTick(tick), x.start - 4, down, muted, "right");
  }
  context.strokeStyle = muted;
  stroke(context, [[x.start, y.end], [x.start, y.start], [x.end, y.start]], 1);
  write(context, x.label, (x.start + x.end) / 2, y.start + size * 2.3, theme.text);
  context.save();
  context.rotate(-Math.PI / 2);
  write(context, y.label, -(y.start + y.end) / 2, size * 0.7, theme.text);
  context.restore();
}

/** Above the axes, where it hides no data. Returns its height. */
function drawLegend(context, allSeries, colorOf, axis, theme) {
  const line = theme.size * 1.3;
  let [x, y] = [axis.start, line / 2];
  for (const series of allSeries) {
    const width = 20 + context.measureText(series.label).width;
    if (x > axis.start && x + width > axis.end + theme.size) [x, y] = [axis.start, y + line];
    context.fillStyle = context.strokeStyle = colorOf(series);
    if (series.style === "bars") context.fillRect(x + 3, y - 5, 11, 10);
    else if (series.style === "dots") drawDot(context, x + 8, y, 3.5);
    else stroke(context, [[x, y], [x + 15, y]], 2, dashesOf(series));
    write(context, series.label, x + 19, y, theme.text, "left");
    x += width + 10;
  }
  return y + line / 2;
}
