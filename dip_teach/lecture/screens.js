// Cuts a section into screens that are neither overfull nor nearly empty, and those into steps.

const OUTPUTS = ":scope > .output, :scope > .jp-OutputArea > .jp-OutputArea-child";
const SMALLEST_PICTURE = 0.6;
const SMALLEST_TEXT = 0.88;

/** The paragraphs and outputs of a section. `place` survives the swap from stored to live. */
export function piecesOf(section) {
  return [...section.children].flatMap((block, index) => {
    const nodes = block.matches(".result") ? [...block.querySelectorAll(OUTPUTS)] : [block];
    return nodes.map((node, within) => ({ node, place: index + within / 1000 }));
  });
}

const proseOf = (node) => (node.matches("p") ? node.textContent : "");
const isPicture = ({ node }) => Boolean(node.querySelector("img, table, .dl-explorer"));
const isExplorer = ({ node }) => Boolean(node.querySelector(".dl-explorer"));
const isPrinted = (piece) => Boolean(piece.node.closest(".result") && !isPicture(piece));
const heightOf = (pieces, gap) => pieces.reduce((sum, { node }) => sum + node.offsetHeight + gap, -gap);

/** Split a list between each two neighbours for which `parts` holds. */
function split(items, parts) {
  const runs = [];
  items.forEach((item, at) => (at && !parts(items[at - 1], item) ? runs.at(-1).push(item) : runs.push([item])));
  return runs;
}

function belongTogether(first, second, room) {
  const introduces = proseOf(first.node) && isPicture(second) && first.node.offsetHeight < room / 7;
  return (
    first.node.matches("h1, h2, h3, h4") ||
    /[:：]\s*$/.test(proseOf(first.node)) ||
    introduces ||
    // A question right under a still picture is about that picture.
    (second.node.matches(".prediction") && isPicture(first) && !isExplorer(first)) ||
    second.node.matches(".revealed") ||
    (isPrinted(second) && isPicture(first)) ||
    (isPrinted(first) && isPicture(second) && first.node.parentNode === second.node.parentNode)
  );
}

/** The scale at which each piece fits the screen. Pictures give way first. */
function fitted(pieces, room, gap) {
  const [total, pictures] = [heightOf(pieces, gap), heightOf(pieces.filter(isPicture), 0)];
  const excess = Math.max(total - room, 0);
  const picture = pictures ? Math.max(1 - excess / pictures, SMALLEST_PICTURE) : 1;
  const gaps = gap * (pieces.length - 1);
  const text = Math.min((room - gaps) / (total - gaps - pictures * (1 - picture)), 1);
  const fill = Math.min(total / room, 1);
  const isCrowded = excess > 0 && pieces.some(isExplorer); // Its labels are small already.
  const cost =
    1 + (1 - fill) ** 2 + (isCrowded ? 30 : 6) * (1 - picture) + 20 * (1 - text) +
    (fill < 0.35 ? 4 : 0) + 300 * Math.max(SMALLEST_TEXT - text, 0);
  return { cost, screen: pieces.map((piece) => ({ ...piece, scale: text * (isPicture(piece) ? picture : 1) })) };
}

function screensOf(groups, room, gap) {
  const best = [{ cost: 0, screens: [] }];
  for (let end = 1; end <= groups.length; end++) {
    const options = best.map((before, start) => {
      const { cost, screen } = fitted(groups.slice(start, end).flat(), room, gap);
      return { cost: before.cost + cost, screens: [...before.screens, screen] };
    });
    best.push(options.reduce((one, other) => (other.cost < one.cost ? other : one)));
  }
  return best.at(-1).screens;
}

/** An explorer sizes itself to the window, less what must share its screen. */
function makeRoom(group, room, gap) {
  for (const piece of group.filter(isExplorer)) {
    const others = heightOf(group.filter((other) => other !== piece), gap) + gap;
    const reserved = innerHeight - room + Math.min(others, 0.35 * room);
    piece.node.style.setProperty("--dl-reserved-height", `${Math.ceil(reserved)}px`);
  }
}

/** Each step has a `screen` of pieces, of which those after `shown` wait for the room's guess. */
export function stepsOf(section, room, gap) {
  const pieces = piecesOf(section).filter(({ node }) => node.offsetHeight > 0);
  const groups = split(pieces, (first, second) => !belongTogether(first, second, room));
  groups.forEach((group) => makeRoom(group, room, gap));
  const waits = (first, second) =>
    second.node.matches(".revealed") || proseOf(first.node).startsWith("Predict");
  return screensOf(groups, room, gap).flatMap((screen) =>
    split(screen, waits).map((run) => ({ screen, from: run[0].place, shown: run.at(-1).place })),
  );
}
