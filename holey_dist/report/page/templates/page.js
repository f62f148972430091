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
