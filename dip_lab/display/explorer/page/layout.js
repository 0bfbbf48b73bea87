// Chooses the rows and columns that make the panels largest in the room there is.

export const GAP = 10;
const PLOT_ASPECT = 1.2;
const WIDEST_PLOT = 2.2;

function aspectOf({ type, shape }) {
  return type === "picture" || type === "matrix" ? shape[1] / shape[0] : null;
}

function arrangeIn(columns, panels, room, caption) {
  const rows = Math.ceil(panels.length / columns);
  // Columns are equal, except that a wide matplotlib figure gets the width to stay legible.
  const shareOf = (panel) => (panel.kind === "drawing" ? Math.max(aspectOf(panel), 1) : 1);
  const shares = Array.from({ length: columns }, (_, column) =>
    Math.max(...panels.filter((_, at) => at % columns === column).map(shareOf)),
  );
  const unit = (room.width - GAP * (columns - 1)) / shares.reduce((sum, share) => sum + share);
  const limitOf = ({ type, shape, labels }) =>
    type === "matrix" && !labels.length ? Math.max(shape[1], 3.5) * caption * 1.6 : Infinity;
  const widths = panels.map((panel, at) => Math.floor(Math.min(unit * shares[at % columns], limitOf(panel))));
  const tallest = (room.height - GAP * (rows - 1)) / rows - caption;
  const aspects = panels.map((panel) => aspectOf(panel) ?? PLOT_ASPECT);
  const needed = Math.max(...aspects.map((aspect, at) => widths[at] / aspect));
  const height = Math.floor(Math.max(Math.min(tallest, needed), 40));
  const area = aspects.reduce((sum, a, at) => sum + Math.min(widths[at], height * a) ** 2 / a, 0);
  // Even a narrow picture needs room for its caption.
  const widest = (panel) => Math.max(height * (aspectOf(panel) ?? WIDEST_PLOT), caption * 5.5);
  const sizes = panels.map((panel, at) => ({ width: Math.floor(Math.min(widths[at], widest(panel))), height }));
  // A further row must pay for itself: pictures are easiest to compare side by side.
  const merit = tallest < 40 ? -rows : area / 1.15 ** rows;
  return { columns, sizes, merit, height: rows * (height + caption + GAP) - GAP };
}

/** Returns the number of columns, each panel's canvas size, and the height of it all. */
export function arrange(panels, room, caption) {
  if (!panels.length) return { columns: 1, sizes: [], height: 0 };
  const options = panels.map((_, index) => arrangeIn(index + 1, panels, room, caption));
  return options.reduce((best, option) => (option.merit > best.merit ? option : best));
}

/** The sizes of the panels that explain a clicked pixel, in one row of the given height. */
export function arrangeStrip(panels, height) {
  const widthOf = (panel) => height * Math.min(Math.max(aspectOf(panel) ?? 1.6, 0.6), 2);
  return panels.map((panel) => ({ width: Math.floor(widthOf(panel)), height: Math.floor(height) }));
}
