"use strict";
const byId = (id) => document.getElementById(id);
const cards = [...document.querySelectorAll("article")];

function unfold(card) {
  const template = card.querySelector("template");
  template?.replaceWith(template.content);
}
const watcher = new IntersectionObserver(
  (changes) => changes.filter((change) => change.isIntersecting).forEach((change) => unfold(change.target)),
  { rootMargin: "600px" },
);
cards.forEach((card) => watcher.observe(card));
addEventListener("beforeprint", () => cards.filter((card) => !card.hidden).forEach(unfold));

function filter() {
  const sought = byId("search").value.trim().toLowerCase();
  for (const card of cards) {
    const names = [...card.querySelectorAll("h3, .label")].map((name) => name.textContent.toLowerCase());
    const matches = (key) => ["", card.dataset[key]].includes(byId(key).value);
    card.hidden = !(matches("class") && matches("status") && names.some((name) => name.includes(sought)));
  }
  byId("shown").value = `${cards.filter((card) => !card.hidden).length} of ${cards.length} pieces`;
}
if (byId("filters")) {
  byId("filters").addEventListener("input", filter);
  byId("filters").addEventListener("submit", (event) => event.preventDefault());
  addEventListener("pageshow", filter);
}

// Numbers sort by value, and empty cells go last either way.
byId("overview")?.tHead.addEventListener("click", (event) => {
  const heading = event.target.closest("th");
  const sign = heading.ariaSort === "ascending" ? -1 : 1;
  for (const other of heading.parentElement.cells) other.ariaSort = null;
  heading.ariaSort = sign > 0 ? "ascending" : "descending";
  const { compare } = new Intl.Collator("en", { numeric: true });
  const text = (row) => row.cells[heading.cellIndex].textContent;
  const body = byId("overview").tBodies[0];
  body.append(...[...body.rows].sort((a, b) => !text(a) - !text(b) || sign * compare(text(a), text(b))));
});
// A filter may hide the card that a link leads to.
byId("overview")?.tBodies[0].addEventListener("click", () => {
  byId("filters").reset();
  filter();
});

// To light up a copy, veil the whole tiling and draw that copy again on top.
function light(copy) {
  document.querySelector(".lit")?.remove();
  if (!copy) return;
  const svg = copy.ownerSVGElement;
  svg.insertAdjacentHTML(
    "beforeend",
    '<g class="lit" fill="#ffd21f" stroke-width=".16">' +
      '<rect x="-1" y="-1" width="999" height="999" fill="#fff" fill-opacity=".6" stroke="none"/></g>',
  );
  svg.lastElementChild.append(copy.cloneNode());
}
document.addEventListener("pointerover", (event) => light(event.target.closest(".copies use")));

function nameSize(event) {
  const figure = event.target.closest(".sizes");
  const plane = figure?.querySelector("g");
  if (!plane?.contains(event.target)) return;
  const point = new DOMPoint(event.clientX, event.clientY).matrixTransform(plane.getScreenCTM().inverse());
  const verdict = { tiles: "tiles", open: "is open" }[event.target.getAttribute("class")] ?? "does not tile";
  figure.querySelector("figcaption").textContent = `${Math.ceil(point.y)}×${Math.ceil(point.x)} ${verdict}`;
}
document.addEventListener("pointermove", nameSize);
document.addEventListener("pointerdown", nameSize);

const zoom = byId("zoom");
const slider = zoom.querySelector("input");
function magnify() {
  const figure = zoom.querySelector("figure");
  const x = (figure.scrollLeft + figure.clientWidth / 2) / figure.scrollWidth;
  const y = (figure.scrollTop + figure.clientHeight / 2) / figure.scrollHeight;
  zoom.style.setProperty("--zoom", slider.value);
  figure.scrollTo(x * figure.scrollWidth - figure.clientWidth / 2, y * figure.scrollHeight - figure.clientHeight / 2);
}
slider.addEventListener("input", magnify);

document.addEventListener("click", (event) => {
  const picture = event.target.closest(".picture > svg");
  if (picture && !zoom.open) {
    light(null);
    zoom.querySelector("span").textContent = picture.getAttribute("aria-label");
    zoom.querySelector("figure").replaceChildren(picture.cloneNode(true));
    zoom.style.setProperty("--shape", picture.viewBox.baseVal.width / picture.viewBox.baseVal.height);
    slider.value = 1;
    zoom.showModal();
    magnify();
  } else if (event.target === zoom) {
    zoom.close();
  }
});
