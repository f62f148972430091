"use strict";
const byId = (id) => document.getElementById(id);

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
