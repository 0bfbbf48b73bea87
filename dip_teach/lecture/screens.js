// Cuts a section into steps, so that no figure or paragraph is ever shown in half.

const OUTPUTS = ":scope > .output, :scope > .jp-OutputArea > .jp-OutputArea-child";

/** The paragraphs and outputs of a section. `place` survives the swap from stored to live. */
export function piecesOf(section) {
  return [...section.children].flatMap((block, index) => {
    const nodes = block.matches(".result") ? [...block.querySelectorAll(OUTPUTS)] : [block];
    return nodes.map((node, within) => ({ node, place: index + within / 1000 }));
  });
}

const leadsOn = ({ node }) => node.matches("h1, h2, h3, h4") || /:\s*$/.test(proseOf(node));
const asks = ({ node }) => proseOf(node).startsWith("Predict");
const proseOf = (node) => (node.matches("p") ? node.textContent : "");

/** Split a list after each item for which `ends` holds. */
function splitAfter(items, ends) {
  const runs = [[]];
  for (const item of items) {
    runs.at(-1).push(item);
    if (ends(item)) runs.push([]);
  }
  return runs.filter((run) => run.length);
}

function screensOf(pieces, room, gap) {
  const screens = [];
  let left = -1;
  for (const group of splitAfter(pieces, (piece) => !leadsOn(piece))) {
    const height = group.reduce((sum, { node }) => sum + node.offsetHeight + gap, 0);
    if (height > left) {
      screens.push([]);
      left = room + gap;
    }
    screens.at(-1).push(...group);
    left -= height;
  }
  return screens;
}

/** Each step has a `screen` of pieces, of which those after `shown` wait for the room's guess. */
export function stepsOf(section, room, gap) {
  const pieces = piecesOf(section).filter(({ node }) => node.offsetHeight > 0);
  return screensOf(pieces, room, gap).flatMap((screen) =>
    splitAfter(screen, asks).map((run) => ({
      screen,
      from: run[0].place,
      shown: run.at(-1).place,
    })),
  );
}
