// Shapes, which are lists of cells [row, column], and their names, which are rows of 1 and 0 joined by "/".

const ONE_SIDED = " one-sided";

function extent(cells) {
  return [0, 1].map((axis) => Math.max(...cells.map((cell) => cell[axis])) + 1);
}

function moved(cells, down, right) {
  return cells.map(([r, c]) => [r + down, c + right]);
}

/** The cells in reading order, moved so that they touch row 0 and column 0. */
function normalised(cells) {
  const [top, left] = [0, 1].map((axis) => Math.min(...cells.map((cell) => cell[axis])));
  return moved(cells, -top, -left).sort((a, b) => a[0] - b[0] || a[1] - b[1]);
}

function spell(shape) {
  const [height, width] = extent(shape);
  const rows = Array.from({ length: height }, () => Array(width).fill(0));
  for (const [r, c] of shape) rows[r][c] = 1;
  return rows.map((row) => row.join("")).join("/");
}

function cellsMarked(rows, isVisible) {
  return rows.flatMap((row, r) => [...row].flatMap((mark, c) => (isVisible(mark) ? [[r, c]] : [])));
}

function unspell(name) {
  return cellsMarked(name.split("/"), (mark) => mark === "1");
}

/** The distinct orientations, sorted by fewest rows and then by greatest spelling. The first gives the piece its name. */
function orientations(cells, mayFlip = true) {
  const found = new Map();
  for (let image of mayFlip ? [cells, cells.map(([r, c]) => [r, -c])] : [cells]) {
    for (let turn = 0; turn < 4; turn++) {
      image = normalised(image.map(([r, c]) => [c, -r]));
      found.set(spell(image), image);
    }
  }
  const byGreatestString = [...found.keys()].sort().reverse().map((name) => found.get(name));
  return byGreatestString.sort((a, b) => extent(a)[0] - extent(b)[0]);
}

/** The name of a piece. It ends in " one-sided" only if the piece is one-sided and differs from its mirror image. */
function nameOf(cells, isOneSided) {
  const [free, turned] = [orientations(cells), orientations(cells, false)];
  return isOneSided && turned.length < free.length ? spell(turned[0]) + ONE_SIDED : spell(free[0]);
}

/** Whether at most `more` further cells, none of them `banned`, can make the cells edge-connected. */
function connectsWith(cells, more, banned = []) {
  const unreached = new Set(cells.slice(1).map(String));
  const reached = [cells[0]];
  const beside = new Map();
  for (const [r, c] of reached) {
    for (const cell of [[r, c + 1], [r + 1, c], [r, c - 1], [r - 1, c]]) {
      if (unreached.delete(String(cell))) reached.push(cell);
      else beside.set(String(cell), cell);
    }
  }
  if (!unreached.size || !more) return !unreached.size;
  // One of the cells beside those reached must be added. A cell that has failed is banned from the later attempts.
  for (const cell of [...reached, ...banned]) beside.delete(String(cell));
  const [height, width] = extent(cells);
  const choices = [...beside.values()].filter(([r, c]) => r >= 0 && c >= 0 && r < height && c < width);
  return choices.some((cell, place) => connectsWith([...cells, cell], more - 1, [...banned, ...choices.slice(0, place)]));
}

/** The shapes in the name of a piece or a set, such as "11+111 once". */
function membersOf(name) {
  return name.split(" ")[0].split("+").map(unspell);
}

function anchorOf(name) {
  return `p${name.replaceAll("/", "-").replace(/[+ ]/g, "_")}`;
}
