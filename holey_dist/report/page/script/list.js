// The list of pieces, with its search, its filters and its sorting.

const STATUS_WORDS = new Map(data.statuses);
const pieces = data.pieces.map(([name, bundle, group, status, proof, label, min, confirmed, max, height, width, order, minimal]) => ({
  name, bundle, label, min, confirmed, max, height, width, order, minimal,
  class: data.classes[group],
  status: data.statuses[status][0],
  proof: data.proofs[proof],
  area: height * width,
}));
const pieceNamed = new Map(pieces.map((piece) => [piece.name, piece]));

// Each key is a field of a piece, and is also the column's name in an address such as #sort=area. `show` gives a cell's content.
const COLUMNS = {
  name: { heading: "piece", show: (piece) => [linkTo(piece.name), piece.label && element("span", { className: "label" }, piece.label)] },
  class: { heading: "class" },
  status: { heading: "status", show: badgeOf },
  area: { heading: "rectangle", show: (piece) => `${piece.height}×${piece.width}` },
  order: { heading: "order" },
  minimal: { heading: "minimal" },
  proof: { heading: "proof" },
  min: { heading: "min side >" },
  confirmed: { heading: "min confirmed >" },
  max: { heading: "max side >" },
};
const FIRST_ROWS = 100;
let rowsShown = FIRST_ROWS;

function badgeOf(piece) {
  return element("b", { className: piece.status }, STATUS_WORDS.get(piece.status));
}

/** A small picture of a piece, with its name. If the piece is on this page, they link to its results. */
function linkTo(name) {
  const content = [portrait(name, 7), element("code", {}, breakableName(name))];
  return pieceNamed.has(name) ? element("a", { href: `#${anchorOf(name)}` }, content) : element("span", {}, content);
}

/** Returns the pieces that match a text, as `matches`, and a message that says how the text was understood, as `reading`. */
function search(text) {
  const words = text.trim();
  if (!words) return { matches: pieces, reading: [] };
  const labelled = (isMatch) => pieces.filter((piece) => isMatch(piece.label.toLowerCase()));
  let name, notation;
  try {
    // `readPiece` does not read sets. But the exact name of a set on this page is unambiguous, so it is accepted here.
    ({ name, notation } = pieceNamed.has(words) && words.includes("+") ? { name: words, notation: "a set" } : readPiece(text));
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    const matches = labelled((label) => label.includes(words.toLowerCase()));
    const ofLabels = matches.length ? " The list has the pieces whose labels contain this text." : " No label has this text either.";
    return { matches, reading: [`Not read as a piece. ${error.message}`, pieces.some((piece) => piece.label) && ofLabels] };
  }
  const piece = pieceNamed.get(name);
  const namesakes = labelled((label) => label === words.toLowerCase()).filter((other) => other !== piece);
  const reading = [`Read as ${notation}: the piece `, linkTo(name), "."];
  if (!piece) reading.push(" ", ...whyAbsent(name));
  if (namesakes.length) reading.push(` The text is also the label of ${counted(namesakes.length, "other piece")}.`);
  return { matches: present([piece, namesakes]), reading };
}

/** The words that say what is known of a piece that is not in the list. */
function whyAbsent(name) {
  const cells = membersOf(name)[0];
  const sieve = sieveOf(name);
  const words = sieve ? aboutSieved(name, sieve) : ["It is not among the pieces of this page, so the page says nothing about its rectangles."];
  const box = String([cells.length, ...extent(cells)]);
  const isInCensus = !name.endsWith(ONE_SIDED) && data.census.boxes.some((one) => String(one) === box);
  if (isInCensus && !data.census.resisting.includes(name)) {
    words.push(` It tiles the plane, by the census of pieces of ${cells.length} cells.`);
  }
  if (byId("first-page")) {
    const href = `${byId("first-page").href}#${new URLSearchParams({ q: name })}`;
    words.push(" ", element("a", { href }, "Look for it in all the folders"), ".");
  }
  return words;
}

/** The totals of the piece's class, if that class is sieved. A one-sided piece is in no such class. */
function sieveOf(name) {
  const cells = membersOf(name)[0];
  const sieves = name.endsWith(ONE_SIDED) ? [] : data.sieves.filter(({ n }) => n === cells.length);
  return sieves.find(({ k }) => connectsWith(cells, k) && (k === 0 || !connectsWith(cells, k - 1)));
}

function aboutSieved(name, { n, k, sieved, isWhole }) {
  const total = `the ${counted(sieved, "piece")} of class (${n},${k}) in the column “sieved”`;
  const command = element("code", {}, `holey solve ${name}`);
  if (!isWhole) return [`It has no row. It may be among ${total}, but those totals cover only a part of the class. To settle it, try `, command, "."];
  return [`It has no row, since it is one of ${total}. A search has found that it tiles no rectangle. No certificate is stored, and `, command, " writes one."];
}

/** The key of the sorted column, if any, and 1 or -1 for its direction. */
function sorting() {
  const choice = byId("sort").value;
  return choice.startsWith("-") ? { key: choice.slice(1), sign: -1 } : { key: choice, sign: 1 };
}

function sorted(found) {
  const { key, sign } = sorting();
  if (!key) return found;
  const { compare } = new Intl.Collator("en", { numeric: true });
  // A piece without the value goes last in either direction.
  return [...found].sort((a, b) => !a[key] - !b[key] || sign * compare(a[key], b[key]));
}

function showList() {
  const { matches, reading } = search(byId("q").value);
  const filters = ["class", "status"].filter((key) => byId(key).value);
  const found = sorted(matches.filter((piece) => filters.every((key) => piece[key] === byId(key).value)));
  byId("reading").replaceChildren(...present(reading));
  byId("shown").replaceChildren(`${found.length.toLocaleString("en")} of ${counted(pieces.length, "piece")}.`);
  if (matches.length && !found.length) explainFilters(matches, filters);
  showRows(found.slice(0, rowsShown));
  byId("more").hidden = found.length <= rowsShown;
}

/** Says that the filters hide every match, and offers a button that drops them. */
function explainFilters(matches, filters) {
  const chosen = filters.map((key) => `${key} “${byId(key).selectedOptions[0].text}”`).join(" and ");
  const button = element("button", { id: "unfilter" }, "Drop the filters");
  button.addEventListener("click", () => choose({ class: "", status: "" }, byId("q")));
  byId("shown").append(` The choice of ${chosen} hides ${counted(matches.length, "piece")}. `, button);
}

function showRows(rows) {
  const keys = Object.keys(COLUMNS).filter((key) => rows.some((piece) => piece[key]));
  // A narrow screen has room for only three columns: the piece, its status, and one more. That is the column by which the
  // list is sorted, or else the first of the others below that has any value. The remaining columns get the class "minor".
  const figures = [sorting().key, "area", "min", "proof"];
  const figure = figures.find((key) => keys.includes(key) && key !== "name" && key !== "status");
  const classOf = (key) => (["name", "status", figure].includes(key) ? "" : "minor");
  const cellOf = (piece, key) => {
    const { show = () => String(piece[key]) } = COLUMNS[key];
    return element("td", { className: classOf(key) }, piece[key] ? show(piece) : "");
  };
  const table = byId("pieces");
  table.tHead.rows[0].replaceChildren(...keys.map((key) => headingOf(key, classOf(key))));
  table.tBodies[0].replaceChildren(...rows.map((piece) => element("tr", {}, keys.map((key) => cellOf(piece, key)))));
}

function headingOf(key, className) {
  const button = element("button", { id: `by-${key}` }, COLUMNS[key].heading);
  const heading = element("th", { className }, button);
  if (sorting().key === key) heading.setAttribute("aria-sort", sorting().sign > 0 ? "ascending" : "descending");
  button.addEventListener("click", () => {
    choose({ sort: byId("sort").value === key ? `-${key}` : key });
    byId(button.id)?.focus(); // `choose` has replaced this button by a new one with the same id
  });
  return heading;
}

/** Sets some fields of the search form, and updates the list and the address. If `focused` is given, that element gets the focus. */
function choose(values, focused) {
  for (const [id, value] of Object.entries(values)) byId(id).value = value;
  rowsShown = FIRST_ROWS;
  showList();
  recordChoice();
  focused?.focus();
}

for (const [status, words] of STATUS_WORDS) {
  if (status === "unknown" || pieces.some((piece) => piece.status === status)) byId("status").append(new Option(words, status));
}
for (const [key, { heading }] of Object.entries(COLUMNS)) {
  const words = heading.replace(" >", "");
  byId("sort").append(new Option(`${words}, rising`, key), new Option(`${words}, falling`, `-${key}`));
}
byId("finder").addEventListener("input", () => choose({}));
byId("finder").addEventListener("submit", (event) => event.preventDefault());
byId("more").addEventListener("click", () => {
  const firstNewRow = rowsShown;
  rowsShown *= 4;
  showList();
  byId("pieces").tBodies[0].rows[firstNewRow].querySelector("a").focus();
});
