// The ways in which a piece can begin a corner, and where each fails. `holey draw` shows the same cases.
// They only illustrate the proof: the certificate, which holey has checked, is what shows that every way fails.

const NODES_PER_CASE = 80; // the search may make this many nodes for each case that can be shown

/** For each cell with row + column < depth, its *options*: the copies that cover the cell and cross neither wall. */
function optionsInCorner(shapes, depth) {
  const options = [];
  for (let steps = 0; steps < depth; steps++) {
    for (let y = 0; y <= steps; y++) {
      const x = steps - y;
      const placed = shapes.flatMap((shape) => shape.map(([r, c]) => moved(shape, y - r, x - c)));
      const copies = placed.filter((copy) => copy.every(([r, c]) => r >= 0 && c >= 0)).sort(compareCopies);
      options.push({ cell: [y, x], copies });
    }
  }
  return options;
}

function compareCopies(one, other) {
  const [a, b] = [one.flat(), other.flat()];
  const place = a.findIndex((number, index) => number !== b[index]);
  return place < 0 ? a.length - b.length : a[place] - (b[place] ?? -1);
}

/** The options of the cells that are still empty once this copy is laid. */
function optionsAfter(options, copy, span) {
  const isCovered = ([r, c]) => copy.some(([y, x]) => y === r && x === c);
  const isNear = ([r, c]) => copy.some(([y, x]) => Math.abs(y - r) < span && Math.abs(x - c) < span);
  const empty = options.filter(({ cell }) => !isCovered(cell));
  return empty.map((one) => (isNear(one.cell) ? { cell: one.cell, copies: one.copies.filter((other) => !other.some(isCovered)) } : one));
}

/**
 * The leaves of a breadth-first search that always fills the cell with the fewest options. In each leaf, `laid` has the
 * copies, and `stuck` is the cell that no copy can cover, or null if the search stopped before it found such a cell.
 */
function cornerLeaves(shapes, depth, mostNodes) {
  const span = Math.max(...shapes.flatMap(extent));
  const nodes = [{ laid: [], before: optionsInCorner(shapes, depth) }];
  const leaves = [];
  for (const { laid, before } of nodes) {
    if (nodes.length > mostNodes) {
      leaves.push({ laid, stuck: null }); // this way is not followed to its end
      continue;
    }
    const options = optionsAfter(before, laid.at(-1) ?? [], span);
    const { cell, copies } = options.reduce((fewest, one) => (one.copies.length < fewest.copies.length ? one : fewest));
    if (!copies.length) leaves.push({ laid, stuck: cell });
    for (const copy of copies) nodes.push({ laid: [...laid, copy], before: options });
  }
  return leaves;
}

/** Groups the leaves into cases by their first few copies. It uses as many copies as `mostCases` allows. */
function cornerCases(shapes, depth, mostCases) {
  const leaves = cornerLeaves(shapes, depth, NODES_PER_CASE * mostCases);
  let groups = [leaves];
  for (let length = 1; leaves.some(({ laid }) => laid.length >= length); length++) {
    const finer = Map.groupBy(leaves, ({ laid }) => JSON.stringify(laid.slice(0, length)));
    if (finer.size > mostCases) break;
    groups = [...finer.values()];
  }
  return groups.map((group) => {
    const isShared = (copy) => group.every(({ laid }) => laid.some((other) => compareCopies(copy, other) === 0));
    const crosses = [...new Map(group.filter(({ stuck }) => stuck).map(({ stuck }) => [String(stuck), stuck])).values()];
    const ways = group.every(({ stuck }) => stuck) ? group.length : "the";
    return { copies: group[0].laid.filter(isShared), crosses, caption: ways === 1 ? "no copy can cover ×" : `all ${ways} continuations fail` };
  });
}
