// Small helpers for elements, canvases and numbers.

export const ACCENT = "#ffb000";

export const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

/** Children that are strings become text, never markup. */
export function element(tag, attributes = {}, ...children) {
  const node = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") node.addEventListener(name, value);
    else node.setAttribute(name, value);
  }
  node.append(...children);
  return node;
}

/** Also as a tooltip, since a narrow panel cuts long text short. */
export function setText(node, text) {
  if (node.textContent !== text) node.textContent = node.title = text;
}

/** Returns a cleared context that measures in CSS pixels and draws in device pixels. */
export function blankContext(canvas, width, height, ratio = devicePixelRatio) {
  const [across, down] = [width, height].map((side) => Math.round(side * ratio));
  if (canvas.width !== across || canvas.height !== down) {
    Object.assign(canvas, { width: across, height: down });
  }
  Object.assign(canvas.style, { width: `${width}px`, height: `${height}px` });
  const context = canvas.getContext("2d");
  context.setTransform(across / width, 0, 0, down / height, 0, 0);
  context.clearRect(0, 0, width, height);
  return context;
}

/** Canvases cannot follow the style sheet by themselves. */
export function readTheme(node) {
  const style = getComputedStyle(node);
  const size = Math.round(parseFloat(style.fontSize) * 0.86);
  const color = (name) => style.getPropertyValue(`--dl-${name}`);
  return {
    size,
    ratio: devicePixelRatio,
    family: style.fontFamily,
    font: `${size}px ${style.fontFamily}`,
    text: color("text"),
    muted: color("muted"),
    paper: color("paper"),
  };
}

export function write(context, text, x, y, color, align = "center", baseline = "middle") {
  Object.assign(context, { fillStyle: color, textAlign: align, textBaseline: baseline });
  context.fillText(text, x, y);
}

export function formatValue(value, digits = 4) {
  const size = Math.abs(value);
  if (size !== 0 && (size < 10 ** (1 - digits) || size >= 1e5)) {
    return value.toExponential(Math.max(digits - 2, 0));
  }
  return value.toFixed(size >= 100 ? Math.max(digits - 2, 0) : digits);
}

/** Calls `move(event, dx, dy)` during a drag, and `click(event)` if the pointer stayed put. */
export function onDrag(node, { move, click }) {
  let last = null;
  let dragged = false;
  node.addEventListener("pointerdown", (event) => {
    if (event.button !== 0) return;
    node.setPointerCapture(event.pointerId);
    [last, dragged] = [event, false];
  });
  node.addEventListener("pointermove", (event) => {
    if (!last) return;
    const [dx, dy] = [event.clientX - last.clientX, event.clientY - last.clientY];
    if (!dragged && Math.hypot(dx, dy) < 4) return;
    [last, dragged] = [event, true];
    move(event, dx, dy);
  });
  node.addEventListener("pointerup", (event) => {
    if (last && !dragged) click?.(event);
    last = null;
  });
  node.addEventListener("pointercancel", () => (last = null));
}
