// A widget's way into its own notebook. CONTRIBUTING.md describes what is stored there.
//
// No kernel or widget message can write a notebook's metadata or cells. So this file, and no
// other, uses the document that JupyterLab's widget manager offers. Other editors have none.

const KEY = "dip_lab";
const FORMAT = 1;

export const stamped = (content) => ({ [KEY]: { format: FORMAT, ...content } });

export class Notebook {
  constructor(model) {
    this.model = model;
  }

  get #context() {
    const context = this.model.widget_manager?.context;
    return context?.model?.cells && !context.isDisposed ? context : null;
  }

  /** The cells that show the widget, known by its anchor. A pasted copy shows it too. */
  #places() {
    const anchor = `dl-live-${this.model.get("anchor")}`;
    return [...(this.#context?.model.cells ?? [])].flatMap((cell, index) => {
      for (let at = 0; at + 1 < (cell.outputs?.length ?? 0); at++) {
        const html = cell.outputs.get(at).data["text/html"];
        if (html?.length < 200 && html.includes(anchor)) return [{ cell, index, output: at + 1 }];
      }
      return [];
    });
  }

  get isReachable() {
    return this.#places().length > 0;
  }

  /** Stores `change(old value)` under `name` in the cell's metadata. Undefined changes nothing. */
  keep(name, change) {
    for (const { cell } of this.#places()) {
      const stored = cell.getMetadata(KEY) ?? { format: FORMAT };
      // What a later release wrote is not ours to change.
      const value = stored.format === FORMAT ? change(stored[name]) : undefined;
      if (value !== undefined) cell.setMetadata(KEY, { ...stored, [name]: value });
    }
  }

  /** Replaces what stands in for the widget once its kernel has gone. */
  setOutput({ data, metadata }) {
    const places = this.#places();
    for (const { cell, output } of places) {
      const old = cell.outputs.get(output).data;
      if (Object.keys(data).every((type) => data[type] === old[type])) continue;
      cell.outputs.set(output, { output_type: "display_data", data, metadata });
    }
    if (!places.length) this.model.send({ type: "output", data, metadata });
  }

  foldCode() {
    for (const { cell } of this.#places()) {
      cell.setMetadata("jupyter", { ...cell.getMetadata("jupyter"), source_hidden: true });
    }
  }

  /** Adds a Markdown cell below the widget's own and its earlier figures. Returns its text model. */
  addFigure(cell) {
    const { cells, sharedModel } = this.#context.model;
    let index = this.#places()[0].index + 1;
    while (index < cells.length && cells.get(index).getMetadata(KEY)?.figure) index++;
    return sharedModel.insertCell(index, { cell_type: "markdown", ...cell });
  }

  /** `listener` runs before the notebook's content is collected for saving. */
  beforeSave(listener, signal) {
    const saveState = this.#context?.saveState;
    const onState = (_, state) => state === "started" && listener();
    saveState?.connect(onState);
    signal.addEventListener("abort", () => saveState?.disconnect(onState));
  }

  /** Resolves to the notebook's path from the server's root, or rejects if it was not saved. */
  async save() {
    await this.#context.save();
    return this.#context.localPath;
  }

  /** The address of a file, given by its path from the notebook's folder. */
  async addressOf(path) {
    const resolver = this.#context.urlResolver;
    const encoded = path.split("/").map(encodeURIComponent).join("/");
    const address = await resolver.getDownloadUrl(await resolver.resolveUrl(encoded));
    // Its query holds a session's secret, which a printed page would show in its footer.
    return address.split("?")[0];
  }
}
