// Steps through the slides, and fills them with live outputs from the JupyterLab underneath.

const deck = document.getElementById("lecture");
const stage = deck.querySelector("main");
const slides = [...stage.children];
const part = (selector) => deck.querySelector(`:scope > footer ${selector}`);
let current = 0;

function show(index) {
  current = Math.max(0, Math.min(slides.length - 1, index));
  slides.forEach((slide, other) => (slide.hidden = other !== current));
  stage.scrollTo({ top: 0, behavior: "instant" });
  stage.focus();
  part(".where").textContent =
    slides[current].dataset.section || (current && stage.querySelector("h1")?.textContent) || "";
  part(".count").textContent = `${current + 1} / ${slides.length}`;
  part("progress").value = (current + 1) / slides.length;
  sessionStorage.setItem(document.body.dataset.lecture, current);
  updateMore();
}

const hiddenBelow = () => slides[current].getBoundingClientRect().bottom - stageEdge("bottom") > 4;
const stageEdge = (side) => stage.getBoundingClientRect()[side];
const updateMore = () => (part(".more").hidden = !hiddenBelow());

// Bring the first block that is cut off to the top, so that a figure is seen whole.
function forward() {
  if (!hiddenBelow()) return current < slides.length - 1 && show(current + 1);
  const boxes = [...slides[current].children].map((block) => block.getBoundingClientRect());
  const cut = boxes.find((box) => box.bottom > stageEdge("bottom") + 4);
  const distance = cut ? cut.top - stageEdge("top") - 8 : 0;
  stage.scrollBy({ top: distance > 24 ? distance : stage.clientHeight * 0.8 });
}

function backward() {
  if (stage.scrollTop > 0) stage.scrollBy({ top: -stage.clientHeight * 0.8 });
  else if (current > 0) show(current - 1);
}

const keys = {
  ArrowRight: () => show(current + 1),
  ArrowLeft: () => show(current - 1),
  ArrowDown: forward,
  ArrowUp: backward,
  " ": forward,
  PageDown: forward,
  PageUp: backward,
  Home: () => show(0),
  End: () => show(slides.length - 1),
  Escape: () => stage.focus(),
  f: () => (document.fullscreenElement ? document.exitFullscreen() : deck.requestFullscreen()),
};

const CONTROLS = "input, select, textarea, .dl-explorer *, .jupyter-widgets *";
// A remote control sends the first two, and must work while a slider has the focus.
const ALWAYS_OURS = ["PageDown", "PageUp", "Escape"];

function onKey(event) {
  if (event.ctrlKey || event.metaKey || event.altKey || !(event.key in keys)) return;
  if (event.target.matches?.(CONTROLS) && !ALWAYS_OURS.includes(event.key)) return;
  event.preventDefault();
  event.stopImmediatePropagation();
  keys[event.key]();
}

async function until(condition) {
  while (!condition()) await new Promise((resolve) => setTimeout(resolve, 100));
  return condition();
}

async function goLive() {
  const app = await until(() => window.jupyterapp);
  await app.restored;
  const panel = await until(() => [...app.shell.widgets("main")].find((w) => w.sessionContext));
  await panel.context.ready;
  await panel.sessionContext.ready;
  await until(() => panel.sessionContext.session?.kernel?.connectionStatus === "connected");
  app.shell.activateById(panel.id);
  await app.commands.execute("notebook:clear-all-cell-outputs", { activate: false });
  app.commands.execute("notebook:run-all-cells", { activate: false });

  const cells = panel.content.widgets;
  for (const [index, cell] of cells.entries()) {
    part(".status").textContent = `Running the lab: ${Math.round((100 * index) / cells.length)}%`;
    await until(() => cell.model.executionCount && cell.outputArea);
    stage.querySelector(`[data-cell="${cell.model.id}"]`)?.replaceChildren(cell.outputArea.node);
  }
  part(".status").textContent = "";
  deck.dataset.live = "true";
  panel.sessionContext.connectionStatusChanged.connect((_, status) => {
    part(".status").textContent = status === "connected" ? "" : "Python has stopped";
  });
}

window.addEventListener("keydown", onKey, true);
// There is nothing to save, and no use for JupyterLab's menu.
for (const type of ["beforeunload", "contextmenu"]) {
  window.addEventListener(type, (event) => event.stopImmediatePropagation(), true);
}
part(".back").onclick = keys.ArrowLeft;
part(".next").onclick = keys.ArrowRight;
part(".more").onclick = forward;
stage.addEventListener("scroll", updateMore);
const resizing = new ResizeObserver(updateMore);
[stage, ...slides].forEach((node) => resizing.observe(node));

// A reload comes back to the same slide of the same lecture.
document.body.dataset.lecture = `lecture:${stage.querySelector("h1")?.textContent}`;
show(Number(sessionStorage.getItem(document.body.dataset.lecture)));
goLive().catch((error) => (part(".status").textContent = `The sliders did not start: ${error}`));
