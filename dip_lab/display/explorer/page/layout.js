// Chooses the rows and columns that make the panels largest in the room there is.

export const GAP = 10;
const PLOT_ASPECT = 1.2;
const WIDEST_PLOT = 2.2;

function aspectOf({ type, shape }) {
  return type === "picture" || type === "matrix" ? shape[1] / shape[0] : null;
}

function arrangeIn(columns, panels, room, caption) {
  const rows = Math.ceil(panels.length / columns);
  const width = Math.floor((room.width - GAP * (columns - 1)) / columns);
  const tallest = (room.height - GAP * (rows - 1)) / rows - caption;
  const aspects = panels.map((panel) => aspectOf(panel) ?? PLOT_ASPECT);
  const height = Math.floor(Math.max(Math.min(tallest, width / Math.min(...aspects)), 40));
  const area = aspects.reduce((sum, a) => sum + Math.min(width, height * a) ** 2 / a, 0);
  // Even a narrow picture needs room for its caption.
  const widest = (panel) => Math.max(height * (aspectOf(panel) ?? WIDEST_PLOT), caption * 5.5);
  const sizes = panels.map((panel) => ({ width: Math.floor(Math.min(width, widest(panel))), height }));
  // A further row must pay for itself: pictures are easiest to compare side by side.
  const merit = tallest < 40 ? -rows : area / 1.15 ** rows;
  return { columns, sizes, merit, height: rows * (height + caption + GAP) - GAP };
}

/** Returns the number of columns, each panel's canvas size, and the height of it all. */
export function arrange(panels, room, caption) {
  const options = panels.map((_, index) => arrangeIn(index + 1, panels, room, caption));
  return options.reduce((best, option) => (option.merit > best.merit ? option : best));
}
