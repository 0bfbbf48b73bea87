// The answers that the kernel gave before, so that a setting seen again is painted at once.

const MOST_BYTES = 64 * 2 ** 20;
const LEAST_BYTES_EACH = 16 * 2 ** 10;

// Every widget gets its own copy of this script, but the limit is for the page as a whole.
const shared = (globalThis[Symbol.for("dip_lab.answers")] ??= { entries: new Map(), bytes: 0 });

function bytesOf(value) {
  if (ArrayBuffer.isView(value)) return value.byteLength;
  if (value === null || typeof value !== "object") return 0;
  return Object.values(value).reduce((sum, part) => sum + bytesOf(part), 0);
}

function drop(name) {
  shared.bytes -= shared.entries.get(name)?.bytes ?? 0;
  shared.entries.delete(name);
}

export class Memory {
  #prefix = `${Math.random()} `;

  recall(key) {
    return shared.entries.get(this.#prefix + key)?.answer;
  }

  /** The answers that came longest ago make room. */
  remember(key, answer) {
    drop(this.#prefix + key);
    const bytes = LEAST_BYTES_EACH + bytesOf(answer);
    shared.entries.set(this.#prefix + key, { answer, bytes });
    shared.bytes += bytes;
    while (shared.bytes > MOST_BYTES) drop(shared.entries.keys().next().value);
  }

  forget() {
    for (const name of shared.entries.keys()) if (name.startsWith(this.#prefix)) drop(name);
  }
}
