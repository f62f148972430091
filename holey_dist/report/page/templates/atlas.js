
// The address says what is shown: #p1101-0101 is a piece, and #status=unknown&sort=-min the list.
const data = JSON.parse(byId("data").textContent);
const pieces = data.pieces.map(([name, group, status, account, places, min, max, height, width]) => ({
  name, min, max, height, width,
  anchor: `p${name.replaceAll("/", "-").replace(/[+ ]/g, "_")}`,
  class: data.classes[group],
  status: data.statuses[status],
  account: data.accounts[account],
  places: data.places[places],
  area: height * width || 0,
}));
const PAGE = 100;
const FIELDS = ["q", "class", "status"];
let sort = "";
let room = PAGE;

function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

function portrait(name, side) {
  const svg = document.createElementNS("http://www.w3.org/2000/svg", "svg");
  const rows = /^[01/]+( one-sided)?$/.test(name) ? name.split(" ")[0].split("/") : [""];
  const squares = rows.flatMap((row, r) => [...row].map((mark, c) => (mark === "1" ? `M${c} ${r}h1v1h-1z` : "")));
  const path = svg.appendChild(document.createElementNS(svg.namespaceURI, "path"));
  path.setAttribute("d", squares.join(""));
  const attributes = { viewBox: `0 0 ${rows[0].length} ${rows.length}`, width: side * rows[0].length, height: side * rows.length };
  for (const [key, value] of Object.entries(attributes)) svg.setAttribute(key, value);
  svg.classList.add("portrait");
  svg.ariaHidden = "true";
  return svg;
}

// The spellings of what was typed, and then of its turns and flips. Empty unless it is a drawing or a usual name.
function spellings(text) {
  const named = text.trim().toLowerCase();
  const art = data.names[named] ?? data.names[`${named}5`] ?? text;
  if (!/^[1#oOxX*█0._·\-\s/]+$/.test(art)) return new Set();
  let cells = art.split(/[/\n]/).flatMap((row, r) => [...row].flatMap((mark, c) => (/[1#oOxX*█]/.test(mark) ? [[r, c]] : [])));
  const found = new Set();
  for (let turn = 0; turn < 8 && cells.length; turn++) {
    const [rows, columns] = [0, 1].map((axis) => cells.map((cell) => cell[axis]));
    const [top, left] = [Math.min(...rows), Math.min(...columns)];
    const grid = Array.from({ length: Math.max(...rows) - top + 1 }, () => Array(Math.max(...columns) - left + 1).fill(0));
    for (const [r, c] of cells) grid[r - top][c - left] = 1;
    found.add(grid.map((row) => row.join("")).join("/"));
    cells = cells.map(([r, c]) => (turn === 3 ? [r, -c] : [c, -r]));
  }
  return found;
}

function chosen() {
  const text = byId("q").value;
  const [shapes, words] = [spellings(text), text.trim().toLowerCase()];
  const label = (piece) => (piece.account[0]?.[0] === "Label" ? piece.account[0][1] : "");
  const sought = (piece) =>
    shapes.size ? shapes.has(piece.name.replace(" one-sided", "")) : `${piece.name} ${label(piece)}`.toLowerCase().includes(words);
  const found = pieces.filter((piece) => ["class", "status"].every((key) => ["", piece[key]].includes(byId(key).value)) && sought(piece));
  const [sign, key] = sort.startsWith("-") ? [-1, sort.slice(1)] : [1, sort];
  const { compare } = new Intl.Collator("en", { numeric: true });
  // A piece without the value goes last either way.
  return key ? found.sort((a, b) => !a[key] - !b[key] || sign * compare(a[key], b[key])) : found;
}

function showList() {
  const found = chosen();
  const rows = found.slice(0, room).map((piece) => {
    const link = element("a", { href: `#${piece.anchor}` }, portrait(piece.name, 5), " ", element("code", {}, piece.name));
    const status = element("b", { className: piece.status }, piece.status);
    const cells = [link, piece.class, status, piece.area ? `${piece.height}×${piece.width}` : "", piece.min || "", piece.max || ""];
    return element("tr", {}, ...cells.map((cell) => element("td", {}, cell)));
  });
  byId("pieces").tBodies[0].replaceChildren(...rows);
  byId("more").hidden = found.length <= room;
  byId("shown").value = `${found.length.toLocaleString("en")} of ${pieces.length.toLocaleString("en")} pieces`;
  for (const heading of byId("pieces").tHead.rows[0].cells) {
    heading.ariaSort = { [heading.dataset.key]: "ascending", [`-${heading.dataset.key}`]: "descending" }[sort] ?? null;
  }
}

function showPiece(piece) {
  const view = byId("piece");
  byId("portrait").replaceChildren(portrait(piece.name, 18));
  view.querySelector("h2").textContent = piece.name;
  Object.assign(view.querySelector("header b"), { className: piece.status, textContent: piece.status });
  view.querySelector("header span").textContent = `class ${piece.class}`;
  byId("account").replaceChildren(...piece.account.flatMap(([term, text]) => [element("dt", {}, term), element("dd", {}, text)]));
  const checked = [];
  const places = piece.places.map(([number, carded, files]) => {
    const [path, title] = data.folders[number];
    const address = (name) => `./${`${path}/${name}`.split("/").map(encodeURIComponent).join("/")}`;
    const names = files.map((name) => name.replace("*", piece.name.replaceAll("/", "-")));
    checked.push(...names.filter((name) => name.endsWith(".json")).map((name) => `${path}/${name}`));
    if (names[0].endsWith(".zip") || names.length === 1) checked.push(path);
    const links = names.flatMap((name) => [" ", element("a", { href: address(name), download: "" }, element("code", {}, name.split("/").pop()))]);
    return element("li", {}, element("a", { href: address("index.html") + (carded ? `#${piece.anchor}` : "") }, title), ":", ...links);
  });
  byId("places").replaceChildren(...places);
  const word = (path) => (/^\w[\w./-]*$/.test(path) ? path : `'./${path.replaceAll("'", "'\\''")}'`);
  byId("verify").textContent = `holey verify ${checked.map(word).join(" ")}`;
  view.querySelector("h2").focus();
  scrollTo(0, 0);
}

function listAddress() {
  const state = [...FIELDS.map((key) => [key, byId(key).value]), ["sort", sort]];
  return `#${new URLSearchParams(state.filter(([, value]) => value)).toString() || "list"}`;
}

function changed() {
  room = PAGE;
  history.replaceState(null, "", listAddress());
  showList();
}

function follow() {
  const address = location.hash.slice(1);
  const piece = pieces.find((one) => one.anchor === address);
  [byId("piece").hidden, byId("home").hidden] = [!piece, Boolean(piece)];
  if (piece) {
    byId("back").href = listAddress();
    return showPiece(piece);
  }
  const state = new URLSearchParams(address);
  for (const key of FIELDS) byId(key).value = state.get(key) ?? "";
  sort = state.get("sort") ?? "";
  showList();
  (address.includes("=") ? byId("list") : byId(address))?.scrollIntoView();
}
addEventListener("hashchange", follow);

const [PAD_ROWS, PAD_COLUMNS] = [5, 10];
const pad = Array.from({ length: PAD_ROWS * PAD_COLUMNS }, (_, place) => {
  const ariaLabel = `row ${Math.floor(place / PAD_COLUMNS) + 1}, column ${(place % PAD_COLUMNS) + 1}`;
  return element("input", { type: "checkbox", ariaLabel, tabIndex: place ? -1 : 0 });
});
byId("pad").append(...pad);
byId("pad").addEventListener("keydown", (event) => {
  const step = { ArrowLeft: -1, ArrowRight: 1, ArrowUp: -PAD_COLUMNS, ArrowDown: PAD_COLUMNS }[event.key];
  if (!step) return;
  event.preventDefault();
  pad[pad.indexOf(event.target) + step]?.focus();
});
byId("finder").addEventListener("input", (event) => {
  if (pad.includes(event.target)) {
    const marks = pad.map((box, place) => (place && place % PAD_COLUMNS === 0 ? "/" : "") + (box.checked ? "#" : "."));
    byId("q").value = [...spellings(marks.join(""))][0] ?? "";
  }
  changed();
});
byId("finder").addEventListener("reset", () => setTimeout(changed));
byId("pieces").tHead.addEventListener("click", (event) => {
  const { key } = event.target.closest("th").dataset;
  sort = sort === key ? `-${key}` : key;
  changed();
});
byId("more").addEventListener("click", () => {
  room *= 4;
  showList();
});
follow();
