// Pictures on the page: enlarging one in the dialog, and lighting up the copy under the pointer.

const LARGEST_CELL = 48; // pixels. The user can zoom in until a cell is this large, however long the tiling is
const READABLE_CELL = 10; // pixels. A picture opens with cells at least this large
const zoom = byId("zoom");
const slider = zoom.querySelector("input"); // its value is the logarithm, to base 2, of the magnification
const view = zoom.querySelector(".view");

/** A picture with its caption. The picture is a button, so that the keyboard can enlarge it too. */
function figureOf(drawing) {
  const button = element("button", { ariaLabel: `${drawing.caption}. Enlarge the picture` }, draw(drawing));
  button.addEventListener("click", () => enlarge(drawing));
  return element("figure", { className: "picture" }, button, element("figcaption", {}, `${drawing.caption}.`));
}

/** The side of a cell, in pixels, at which the whole picture fits the dialog. */
function fittingCell() {
  const { width, height } = view.firstElementChild.viewBox.baseVal;
  return 0.98 * Math.min(view.offsetWidth / width, view.offsetHeight / height);
}

function enlarge(drawing) {
  light(null);
  zoom.querySelector("span").textContent = drawing.caption;
  view.replaceChildren(draw(drawing, true));
  zoom.showModal();
  slider.max = Math.max(1, Math.ceil(Math.log2(LARGEST_CELL / fittingCell())));
  slider.value = Math.max(0, Math.log2(READABLE_CELL / fittingCell()));
  magnify();
  view.scrollTo(0, 0);
}

/** Gives the picture the size that the slider says, and keeps the middle of the view where it is. */
function magnify() {
  const across = (view.scrollLeft + view.clientWidth / 2) / view.scrollWidth;
  const down = (view.scrollTop + view.clientHeight / 2) / view.scrollHeight;
  const svg = view.firstElementChild;
  const cell = fittingCell() * 2 ** slider.value;
  svg.setAttribute("width", svg.viewBox.baseVal.width * cell);
  svg.setAttribute("height", svg.viewBox.baseVal.height * cell);
  view.scrollTo(across * view.scrollWidth - view.clientWidth / 2, down * view.scrollHeight - view.clientHeight / 2);
}

/** Highlights one copy, by fading the whole tiling and drawing the copy again on top. With null, it removes the highlight. */
function light(copy) {
  document.querySelector(".lit")?.remove();
  if (!copy) return;
  const svg = copy.ownerSVGElement;
  const { x, y, width, height } = svg.viewBox.baseVal;
  const veil = svgElement("rect", { x, y, width, height, fill: "#fff", "fill-opacity": 0.6, stroke: "none" });
  const lit = copy.cloneNode();
  lit.setAttribute("fill", "#ffd21f");
  svg.append(svgElement("g", { class: "lit" }, veil, lit));
}

slider.addEventListener("input", magnify);
zoom.addEventListener("close", () => zoom.open || view.replaceChildren());
document.addEventListener("pointerover", (event) => light(event.target.closest(".copies use")));
