// Draws proofs of impossibility, from the data that report/page/proofs.py gives.

// Lengths are in cells.
const WALL = 0.22; // the thickness of a wall
const CROSS = 0.14; // the thickness of the strokes of a cross
const CAPTION = 0.62; // the size of the font

function crossesPath(cells) {
  const d = cells.map(([r, c]) => `M${c + 0.2} ${r + 0.2}l.6 .6m0 -.6l-.6 .6`).join("");
  return svgElement("path", { class: "crosses", d, stroke: style.fails, "stroke-width": CROSS });
}

function wallPath(d) {
  return svgElement("path", { d, fill: "none", "stroke-width": WALL });
}

/** Draws copies that are given by their cells. They take the colours and the letters in turn. */
function drawLaid(copies) {
  const placed = copies.map((_, index) => {
    const [fill, letter] = [style.colours, style.letters].map((choices) => choices[index % choices.length]);
    return { shape: index, fill, letter, top: 0, left: 0 };
  });
  return drawCopies(copies, placed);
}

/** Draws one panel, with the two walls of a corner, for each case. A case is { copies, crosses, caption }. */
function drawCases(cases) {
  const side = Math.max(...extent([[5, 5], ...cases.flatMap(({ copies, crosses }) => [...copies.flat(), ...crosses])])) + 1;
  const pitch = side + 2;
  const across = Math.min(innerWidth < 600 ? 2 : 4, cases.length);
  const panels = cases.map(({ copies, crosses, caption }, index) => {
    const transform = `translate(${1 + (index % across) * pitch} ${1 + Math.floor(index / across) * (pitch + 1)})`;
    const words = textLayer(textAt(0, side + 1, CAPTION, `${index + 1}: ${caption}`));
    const layers = [gridOver(side, side, { stroke: style.faint }), drawLaid(copies), wallPath(`M0 ${side}V0H${side}`)];
    return svgElement("g", { class: "case", transform }, ...layers, crossesPath(crosses), words);
  });
  const [height, width] = [Math.ceil(cases.length / across) * (pitch + 1), across * pitch + 1];
  return canvas(height, width, Math.max(8, Math.min(24, 1000 / width)), panels);
}

function drawCorner({ piece, depth, cases }) {
  const shapes = membersOf(piece).flatMap((member) => orientations(member, !piece.endsWith(ONE_SIDED)));
  const found = cornerCases(shapes, depth, cases);
  if (found.length > 1 || found[0].copies.length || depth > 1) return drawCases(found);
  // No copy at all covers the corner's own cell. To show why, each orientation is pushed into the corner.
  return drawCases(shapes.map((shape) => ({ copies: [shape], crosses: [[0, 0]], caption: "× stays empty" })));
}

function drawGap({ piece, cell }) {
  const [shape] = membersOf(piece);
  const [height, width] = extent(shape);
  return canvas(height, width, 32, gridOver(height, width, { stroke: style.faint }), drawLaid([shape]), crossesPath([cell]));
}

/** Draws a band: the left and the right end of the rows along the top wall, with dots between them that stand for any length. */
function drawBand({ depth }) {
  const [end, gap] = [Math.max(depth + 2, 7), 3];
  const [height, width] = [depth + 2, 2 * end + gap];
  const ends = [0, end + gap].map((left) => {
    const rows = svgElement("rect", { width: end, height: depth, fill: style.fails, "fill-opacity": 0.25, stroke: "none" });
    return svgElement("g", { transform: `translate(${left} 0)` }, rows, gridOver(height, end, { stroke: style.ink, "stroke-opacity": 0.4 }));
  });
  const dots = textLayer(textAt(width / 2, depth / 2 + 0.3, 1.2, "· · ·"), { "text-anchor": "middle" });
  return canvas(height, width, 24, ends, wallPath(`M0 ${height}V0H${width}V${height}`), dots);
}

/** Draws coloured cells. `fills` maps each colour to its list of cells. */
function drawCells({ height, width, fills }) {
  const paths = Object.entries(fills).map(([fill, cells]) => svgElement("path", { d: squaresPath(cells), fill, stroke: "none" }));
  return canvas(height, width, 20, paths, gridOver(height, width, { "stroke-opacity": 0.4 }));
}
