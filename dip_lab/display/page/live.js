// Puts a widget on its anchors in the page for as long as its kernel lives. See _live.py.

/** JupyterLab and Notebook 7 would take a control's arrow keys, and move to another cell. */
function keepArrowKeys({ key, target }) {
  // Only for those keys, so that Ctrl+S and Shift+Enter go on working.
  if (target.closest?.(".dl-live")) target.toggleAttribute("data-lm-suppress-shortcuts", /^Arrow/.test(key));
}

async function mountOnAnchors(manager, id, signal) {
  const widget = await manager.get_model(id);
  // A widget restored from a saved notebook has no kernel behind it.
  if (!widget.comm_live || signal.aborted) return;

  const taken = new WeakSet();
  async function mount(anchor) {
    if (taken.has(anchor)) return;
    taken.add(anchor);
    const view = await manager.create_view(widget);
    if (signal.aborted || !anchor.isConnected) {
      taken.delete(anchor);
      view.remove();
      return;
    }
    anchor.replaceChildren();
    view.luminoWidget.constructor.attach(view.luminoWidget, anchor);
    signal.addEventListener("abort", () => view.remove());
  }

  const name = `dl-live-${id}`;
  function search(node) {
    if (!(node instanceof Element)) return;
    if (node.classList.contains(name)) mount(node);
    for (const anchor of node.getElementsByClassName(name)) mount(anchor);
  }

  // The anchor may come later, and comes again when its cell is moved or scrolled back to.
  const observer = new MutationObserver((changes) => {
    for (const change of changes) change.addedNodes.forEach(search);
  });
  observer.observe(document.body, { childList: true, subtree: true });
  signal.addEventListener("abort", () => observer.disconnect());
  search(document.body);
}

export default {
  initialize({ model }) {
    const manager = model.widget_manager;
    const kernel = manager.kernel;
    const life = new AbortController();
    const end = () => life.abort();
    const endIfGone = (_, status) => /restarting|terminating|dead/.test(status) && end();
    kernel?.statusChanged.connect(endIfGone);
    kernel?.disposed.connect(end);
    life.signal.addEventListener("abort", () => {
      kernel?.statusChanged.disconnect(endIfGone);
      kernel?.disposed.disconnect(end);
    });
    window.addEventListener("keydown", keepArrowKeys, { capture: true, signal: life.signal });
    mountOnAnchors(manager, model.get("widget_id"), life.signal);
    return end;
  },
};
