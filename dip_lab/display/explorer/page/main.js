// The explorer's front end. _live.py joins these files into one module by following the imports,
// so top-level names must be unique across them.
import { Keeper } from "./keeper.js";
import { Store } from "./store.js";
import { View } from "./view.js";

export default () => {
  let store, keeper;
  return {
    initialize({ model }) {
      const life = new AbortController();
      store = new Store(model, life.signal);
      keeper = new Keeper(store, life.signal);
      return () => life.abort();
    },
    render({ el }) {
      const view = new View(el, store, keeper);
      return () => view.dispose();
    },
  };
};
