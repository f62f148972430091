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
byId("filters").addEventListener("input", filter);
byId("filters").addEventListener("submit", (event) => event.preventDefault());
addEventListener("pageshow", filter);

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

document.addEventListener("click", (event) => {
  const zoom = byId("zoom");
  const tiling = event.target.closest("article .tiling svg");
  if (tiling) {
    light(null);
    zoom.querySelector("span").textContent = tiling.getAttribute("aria-label");
    zoom.querySelector("figure").replaceChildren(tiling.cloneNode(true));
    zoom.showModal();
  } else if (event.target === zoom) {
    zoom.close();
  }
});
