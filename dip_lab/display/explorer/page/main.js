// The explorer's front end. viewer.py joins these files into one module by following the imports,
// so top-level names must be unique across them.
import { Store } from "./store.js";
import { View } from "./view.js";

export default () => {
  let store;
  return {
    initialize({ model }) {
      store = new Store(model);
    },
    render({ el }) {
      const view = new View(el, store);
      return () => view.dispose();
    },
  };
};
