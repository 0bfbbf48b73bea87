// One axis of a plot: its range, its ticks, and where a value falls on it.

export function formatTick(value) {
  const size = Math.abs(value);
  const plain = size === 0 || (size >= 1e-3 && size < 1e6);
  const rounded = Number(value.toPrecision(6));
  return (plain ? String(rounded) : rounded.toExponential()).replace("e+", "e").replace(/^-/, "−");
}

export class Axis {
  /** Without `limits`, the range takes in all of `data`, a list of arrays, and a `margin`. */
  constructor({ limits, log, label }, data, margin) {
    Object.assign(this, { log, label });
    let [low, high] = [Infinity, -Infinity];
    for (const values of limits.length ? [limits] : data) {
      for (const value of values) {
        const at = this.#warp(value);
        if (Number.isFinite(at)) [low, high] = [Math.min(low, at), Math.max(high, at)];
      }
    }
    if (low > high) [low, high] = [0, 1];
    const isFlat = high - low <= 1e-12 * Math.abs(high);
    const pad = isFlat ? Math.abs(high) / 2 || 0.5 : limits.length ? 0 : (high - low) * margin;
    this.low = low === 0 && !log && !isFlat ? 0 : low - pad;
    this.high = high + pad;
  }

  #warp(value) {
    return this.log ? Math.log10(value) : value;
  }

  /** The canvas coordinates of the two ends. */
  stretch(start, end) {
    Object.assign(this, { start, end });
  }

  place(value) {
    const fraction = (this.#warp(value) - this.low) / (this.high - this.low);
    return this.start + fraction * (this.end - this.start);
  }

  ticks(wanted) {
    const { low, high } = this;
    if (!this.log) return roundNumbers(low, high, wanted);
    if (high - low < 0.7) return roundNumbers(10 ** low, 10 ** high, wanted);
    const every = Math.ceil((high - low) / wanted);
    const factors = (high - low) * 3 <= wanted * 1.5 ? [1, 2, 5] : [1];
    const ticks = [];
    for (let power = Math.floor(low / every) * every; power <= high; power += every) {
      ticks.push(...factors.map((factor) => factor * 10 ** power));
    }
    return ticks.filter((tick) => Math.log10(tick) >= low - 1e-9 && Math.log10(tick) <= high + 1e-9);
  }
}

function roundNumbers(low, high, wanted) {
  const rough = (high - low) / Math.max(wanted, 2);
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * [1, 2, 5, 10].find((factor) => factor * power >= rough * 0.8);
  const first = Math.ceil(low / step - 1e-9);
  const length = Math.floor(high / step + 1e-9) - first + 1;
  return Array.from({ length }, (_, index) => (first + index) * step);
}
