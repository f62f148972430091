// Navigation. The page has two views: the *home*, which has the list of pieces, and the *place* of a piece, which has all
// the results about that one piece. The part of the address after # says which view is shown. For example, #p1101-0101 is
// a place, and #status=unknown&sort=-min is the home with a *choice* of search text, filters and sorting.

const FIELDS = ["q", "class", "status", "sort"];
// Pages that version 0.3 wrote used other names for one field and two columns. Links with those names must still work.
const FORMER_FIELDS = { q: "search" };
const FORMER_COLUMNS = { piece: "name", rectangle: "area" };
const pieceAt = new Map(pieces.map((piece) => [anchorOf(piece.name), piece]));
const pageTitle = document.title;
let lastPiece = null; // the piece whose place was shown last
let listScroll = null; // how far the home was scrolled when it was last left

function listAddress() {
  const chosen = FIELDS.map((id) => [id, byId(id).value]).filter(([, value]) => value);
  return `#${new URLSearchParams(chosen).toString() || "list"}`;
}

function recordChoice() {
  history.replaceState(null, "", listAddress());
}

function readChoice(address) {
  const chosen = new URLSearchParams(address);
  const typed = byId("q").value;
  for (const id of FIELDS) {
    let value = chosen.get(id) ?? chosen.get(FORMER_FIELDS[id]) ?? "";
    if (id === "sort") value = value.replace(/\w+/, (key) => FORMER_COLUMNS[key] ?? key);
    byId(id).value = value;
    if (byId(id).selectedIndex < 0) byId(id).value = ""; // this page does not offer that choice
  }
  if (byId("q").value !== typed) clearPad();
}

/** Stores the scroll position and the state of the list in the browser's history, so that Back and a reload restore them. */
function recordPosition() {
  history.replaceState({ scroll: scrollY, rowsShown, choice: listAddress().slice(1) }, "");
  if (!byId("home").hidden) listScroll = scrollY;
}

/** Shows the view that the address names. */
async function follow() {
  zoom.close();
  const address = location.hash.slice(1);
  const piece = pieceAt.get(address);
  const position = history.state;
  const comesFromPlace = byId("home").hidden;
  byId("piece").hidden = !piece;
  byId("home").hidden = Boolean(piece);
  document.title = piece ? `${piece.name} · ${pageTitle}` : pageTitle;
  if (!piece) return showHome(address, position, comesFromPlace);
  lastPiece = piece;
  byId("back").href = listAddress();
  scrollTo(0, 0);
  await showPiece(piece);
  if (position && lastPiece === piece && byId("home").hidden) scrollTo(0, position.scroll);
}

/** Shows the home. `position` is what `recordPosition` has stored for this entry of the history, if anything. */
function showHome(address, position, comesFromPlace) {
  showExhibits();
  const isUnknownPiece = /^p[01]/.test(address);
  const returnsToList = comesFromPlace && listScroll !== null && `#${address}` === listAddress();
  if (isUnknownPiece) {
    // The address names a piece that this page lacks. Searching for it shows the piece, and says that it is not here.
    readChoice({ q: address.slice(1).replace("_one-sided", ONE_SIDED).replace(/-(?=[01])/g, "/") });
  } else if (position || address.includes("=") || address === "list") {
    readChoice(position?.choice ?? address);
  }
  rowsShown = position?.rowsShown ?? (returnsToList ? rowsShown : FIRST_ROWS);
  showList();
  if (position || returnsToList) {
    if (comesFromPlace) byId("pieces").querySelector(`a[href="#${anchorOf(lastPiece.name)}"]`)?.focus({ preventScroll: true });
    scrollTo(0, position?.scroll ?? listScroll);
  } else if (isUnknownPiece || address.includes("=") || address === "list") {
    byId("list").focus({ preventScroll: true });
    byId("list").scrollIntoView();
  } else if (address) {
    byId(address)?.scrollIntoView();
  }
}

/** The large pictures are drawn when the home is first shown, so a link to one piece does not wait for them. */
function showExhibits() {
  document.querySelectorAll(".exhibit").forEach((exhibit, index) => {
    if (exhibit.querySelector("figure")) return;
    const figure = exhibit.appendChild(figureOf(data.exhibits[index]));
    const { width, height } = figure.querySelector("svg").viewBox.baseVal;
    exhibit.classList.toggle("long", width > 1.8 * height);
  });
}

for (const code of document.querySelectorAll(".named code, .exhibit code.piece")) code.replaceChildren(...breakableName(code.textContent));
for (const code of document.querySelectorAll("code.piece")) code.before(portrait(code.textContent, 7));
history.scrollRestoration = "manual";
document.addEventListener("click", (event) => event.target.closest("a") && recordPosition());
addEventListener("pagehide", recordPosition);
addEventListener("hashchange", follow);
follow();
