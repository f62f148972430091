// Draws pieces and tilings as SVG, in the style that report/pictures/style.py describes. Lengths are in cells.

const style = data.style;
const TEXT_SCALE = 50; // browsers enforce a minimum font size, so text is written this many times too large and then scaled down
const MARGIN = 0.15;
const LETTERED_CELL = 8; // pixels. In smaller cells, letters would only blur the picture
let shapesDefined = 0; // each definition in the page needs an id of its own

/** The SVG of a drawing, as report/page/drawings.py describes it. */
function draw(drawing, isEnlarged = false) {
  if (drawing.kind === "svg") return parsedSvg(drawing.svg);
  if (drawing.kind === "tiling") return drawTiling(drawing, isEnlarged);
  return { corner: drawCorner, gap: drawGap, band: drawBand, cells: drawCells }[drawing.kind](drawing);
}

/** An SVG element for a picture of this many cells. Each cell is `pixels` wide, unless the page has to shrink the picture. */
function canvas(height, width, pixels, ...content) {
  const [down, across] = [height + 2 * MARGIN, width + 2 * MARGIN];
  const size = { viewBox: `${-MARGIN} ${-MARGIN} ${across} ${down}`, width: across * pixels, height: down * pixels };
  const pen = { stroke: style.ink, "stroke-linejoin": "round", "stroke-linecap": "round" };
  return svgElement("svg", { ...size, ...pen, "aria-hidden": true }, ...content);
}

function squaresPath(cells) {
  return cells.map(([r, c]) => `M${c} ${r}h1v1h-1z`).join("");
}

function gridOver(height, width, attributes) {
  const across = Array.from({ length: height - 1 }, (_, r) => `M0 ${r + 1}H${width}`);
  const down = Array.from({ length: width - 1 }, (_, c) => `M${c + 1} 0V${height}`);
  return svgElement("path", { d: [...across, ...down].join(""), "stroke-width": style.grid, "pointer-events": "none", ...attributes });
}

/** Draws a piece on the grid of its bounding box. For a set, it draws as many members side by side as fit in one line. */
function portrait(name, pixels) {
  const members = [];
  let width = -1;
  for (const shape of membersOf(name)) {
    if (width > MAX_SIDE) break;
    members.push(moved(shape, 0, width + 1));
    width += extent(shape)[1] + 1;
  }
  const [height] = extent(members.flat());
  const cells = svgElement("path", { d: squaresPath(members.flat()), fill: style.visible, "stroke-width": 0.07 });
  const box = svgElement("rect", { width, height, fill: "none", stroke: style.faint, "stroke-width": 0.05 });
  const svg = canvas(height, width, pixels, gridOver(height, width, { stroke: style.faint, "stroke-width": 0.05 }), box, cells);
  svg.classList.add("portrait");
  return svg;
}

/** The edges between the shape's cells and all other cells. */
function outlinePath(shape) {
  const own = new Set(shape.map(String));
  const edges = shape.flatMap(([r, c]) => [
    own.has(`${r - 1},${c}`) ? "" : `M${c} ${r}h1`,
    own.has(`${r + 1},${c}`) ? "" : `M${c} ${r + 1}h1`,
    own.has(`${r},${c - 1}`) ? "" : `M${c} ${r}v1`,
    own.has(`${r},${c + 1}`) ? "" : `M${c + 1} ${r}v1`,
  ]);
  return edges.join("");
}

/** The connected parts of a shape. Two cells are connected if they share an edge. */
function partsOfShape(shape) {
  const unseen = new Set(shape);
  const parts = [];
  for (const first of unseen) {
    const part = [first];
    unseen.delete(first);
    for (const [r, c] of part) {
      const touching = [...unseen].filter(([y, x]) => Math.abs(y - r) + Math.abs(x - c) === 1);
      for (const cell of touching) unseen.delete(cell);
      part.push(...touching);
    }
    parts.push(part);
  }
  return parts;
}

/** The cells that get a letter: in each part of a disconnected shape, the cell nearest to the middle of the whole shape. */
function letteredCells(shape) {
  const parts = partsOfShape(shape);
  if (parts.length === 1) return [];
  const [y, x] = [0, 1].map((axis) => shape.reduce((sum, cell) => sum + cell[axis], 0) / shape.length);
  const distance = ([r, c]) => Math.hypot(r - y, c - x);
  return parts.map((part) => part.reduce((nearest, cell) => (distance(cell) < distance(nearest) ? cell : nearest)));
}

function textAt(x, y, size, words, attributes = {}) {
  const position = { x: x * TEXT_SCALE, y: y * TEXT_SCALE, "font-size": size * TEXT_SCALE };
  return svgElement("text", { ...position, ...attributes }, words);
}

function textLayer(texts, attributes = {}) {
  const font = { "font-family": "Helvetica,Arial,sans-serif", fill: style.ink, stroke: "none", "pointer-events": "none" };
  return svgElement("g", { transform: `scale(${1 / TEXT_SCALE})`, ...font, ...attributes }, texts);
}

/** The SVG layers that show some copies. Each copy is { shape, fill, letter, top, left }, where `shape` indexes `shapes`. */
function drawCopies(shapes, copies) {
  const definitions = shapes.map((shape) => {
    const body = svgElement("path", { d: squaresPath(shape), stroke: "none" });
    const outline = svgElement("path", { d: outlinePath(shape), "stroke-width": style.outline });
    return svgElement("g", { id: `shape-${shapesDefined++}` }, body, outline);
  });
  const uses = copies.map(({ shape, fill, top, left }) => svgElement("use", { href: `#${definitions[shape].id}`, x: left, y: top, fill }));
  const lettered = shapes.map(letteredCells);
  const letters = copies.filter(({ letter }) => letter).flatMap(({ shape, fill, letter, top, left }) => {
    const size = style.letter * Math.min(1, 1.5 / letter.length); // a label such as A2 must fit its cell too
    const colour = fill === style.dark ? { fill: "#fff" } : {};
    return lettered[shape].map(([r, c]) => textAt(left + c + 0.5, top + r + style.baseline, size, letter, colour));
  });
  const layers = [svgElement("defs", {}, definitions), svgElement("g", { class: "copies" }, uses)];
  return [...layers, textLayer(letters, { class: "letters", "text-anchor": "middle" })];
}

function drawTiling({ height, width, empty, shade, shapes, fills, copies }, isEnlarged) {
  const hasLetters = isEnlarged || Math.min(innerWidth, 1200) / width >= LETTERED_CELL;
  const placed = copies.map(([shape, fill, letter, top, left]) => ({ shape, fill: fills[fill], letter: hasLetters && letter, top, left }));
  const ground = svgElement("path", { d: squaresPath(empty), fill: shade, stroke: "none" });
  const pixels = Math.max(8, Math.min(32, 960 / Math.max(height, width)));
  return canvas(height, width, pixels, ground, drawCopies(shapes, placed), gridOver(height, width, { "stroke-opacity": 0.3 }));
}
