// The *place* of a piece, which is the view that shows all the results about that piece. Its data comes from a *bundle*:
// the compressed data of several places, which is stored either in the page itself or in a separate file.

const unpackedBundles = new Map(); // for each bundle's number, a promise of its data
const loadedBundles = {}; // the file of a bundle is a script that stores its text here, under its number
let downloadAddress = null;

/** Loads a bundle's file as a script. A browser does not let a page that was opened from a disk use `fetch`. */
function loadBundle(number) {
  const [path, version] = data.bundles[number];
  return new Promise((resolve, reject) => {
    const script = element("script", { src: `${addressOf(path)}?${version}` });
    script.addEventListener("load", () => resolve(loadedBundles[number]));
    script.addEventListener("error", () => reject(new Error(`the file ${data.root}${path} could not be loaded`)));
    document.head.append(script);
  });
}

async function unpackBundle(number) {
  const text = data.inFiles ? await loadBundle(number) : data.bundles[number];
  const bytes = Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0));
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"))).json();
}

async function placeOf(piece) {
  if (!unpackedBundles.has(piece.bundle)) unpackedBundles.set(piece.bundle, unpackBundle(piece.bundle));
  try {
    const place = (await unpackedBundles.get(piece.bundle))[piece.name];
    if (!place) throw new Error("the first page has been made anew without this piece");
    return place;
  } catch (error) {
    unpackedBundles.delete(piece.bundle); // the next visit tries again
    throw error;
  }
}

async function showPiece(piece) {
  const heading = element("h2", { tabIndex: -1 }, breakableName(piece.name));
  const about = element("p", {}, badgeOf(piece), ` class ${piece.class}`);
  const label = piece.label ? element("p", {}, "Its label, or id in a catalogue: ", element("span", { className: "label" }, piece.label)) : null;
  byId("piece").querySelector("header").replaceChildren(portrait(piece.name, 20), element("div", {}, heading, about, label));
  // Each call makes a new element for the results. If the user moves on to another piece while this bundle is loading, the
  // element is no longer in the page. So one piece's results can never appear under another piece's name.
  const body = element("div", { id: "place" }, element("p", {}, "Loading…"));
  byId("place").replaceWith(body);
  heading.focus({ preventScroll: true });
  try {
    const place = await placeOf(piece);
    if (body.isConnected) body.replaceChildren(...present(partsOf(place)));
  } catch (error) {
    const advice = "“holey report FOLDER --output page.html” makes a page that needs no other file.";
    body.replaceChildren(element("p", { role: "alert" }, `The results of this piece cannot be shown: ${error.message}. ${advice}`));
  }
}

function partsOf({ verdict, picture, account = [], plot, certificate, certificateHeading, tried, sections = [], pairs, folders }) {
  const terms = account.flatMap(([term, text]) => [element("dt", {}, term), element("dd", {}, text)]);
  return [
    element("p", { className: "verdict" }, verdict),
    picture && figureOf(picture),
    element("div", { className: "figures" }, element("dl", { id: "account" }, terms), plot && plotOf(plot)),
    tried && sectionOf("What has been tried", { id: "tried" }, listOf(tried)),
    certificate && sectionOf(certificateHeading ?? "The certificate", { id: "certificate" }, downloadOf(certificate)),
    sections.map(findingOf),
    pairs && sectionOf("Figures shared with other pieces", { id: "pairs" }, pairsOf(pairs)),
    folders && sectionOf("Folders with this piece", { id: "homes" }, listOf(folders.map(folderLink))),
  ];
}

function sectionOf(heading, properties, ...content) {
  return element("section", properties, element("h2", {}, heading), ...content);
}

function listOf(items) {
  return element("ul", {}, items.map((item) => element("li", {}, item)));
}

function folderLink([path, title]) {
  return element("a", { href: addressOf(path) }, title);
}

function findingOf({ heading, lines, grid, picture }) {
  const paragraphs = lines.map((line) => element("p", { className: "lines" }, line));
  const sizes = grid?.length > 0 && element("pre", { className: "wide", tabIndex: 0 }, grid.join("\n"));
  return sectionOf(heading, { className: "finding" }, paragraphs, sizes, picture && figureOf(picture));
}

function pairsOf(pairs) {
  const key = "Each number is the area of the smallest figure that both pieces tile. A range goes from a lower bound to the smallest figure found.";
  const cards = pairs.map(({ other, words, picture }) => {
    return element("div", { className: "pair" }, element("p", {}, linkTo(other), `: ${words}`), picture && figureOf(picture));
  });
  return [element("p", {}, key), element("div", { className: "pairs" }, cards)];
}

function downloadOf({ shows, name, path, text }) {
  if (downloadAddress) URL.revokeObjectURL(downloadAddress);
  downloadAddress = path ? null : URL.createObjectURL(new Blob([text], { type: "application/json" }));
  const link = element("a", { href: downloadAddress ?? addressOf(path), download: name }, "Download ", element("code", {}, name));
  return [
    element("p", {}, link, `. It shows this: ${shows}.`),
    element("p", {}, "This command checks the file without any search:"),
    element("pre", { id: "verify" }, `holey verify ${name}`),
  ];
}

/** The plot of which sizes tile. When the user points at a size, the caption names it and says whether it tiles. */
function plotOf(markup) {
  const svg = parsedSvg(markup);
  const figure = element("figure", { className: "sizes" }, svg, byId("legend").content.cloneNode(true));
  const plane = svg.querySelector("g");
  function nameSize(event) {
    const point = new DOMPoint(event.clientX, event.clientY).matrixTransform(plane.getScreenCTM().inverse());
    const answer = { tiles: "tiles", open: "is open" }[event.target.getAttribute("class")] ?? "does not tile";
    figure.querySelector("output").value = `${Math.ceil(point.y)}×${Math.ceil(point.x)} ${answer}`;
  }
  plane.addEventListener("pointermove", nameSize);
  plane.addEventListener("pointerdown", nameSize);
  return figure;
}
