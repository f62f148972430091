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

/** The shapes in the name of a piece or a set, such as "11+111 once". */
function membersOf(name) {
  return name.split(" ")[0].split("+").map(unspell);
}

function anchorOf(name) {
  return `p${name.replaceAll("/", "-").replace(/[+ ]/g, "_")}`;
}
