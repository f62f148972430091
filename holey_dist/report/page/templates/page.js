
// The address says what is shown: #p1101-0101 is a card, and #status=unknown&sort=-min a choice of them.
const cards = [...document.querySelectorAll("article")];
const rows = new Map([...(byId("overview")?.tBodies[0].rows ?? [])].map((row) => [byId(row.querySelector("a").hash.slice(1)), row]));
const headings = [...(byId("overview")?.tHead.rows[0].cells ?? [])];
const FIELDS = ["class", "status", "search"];
let sort = "";

async function showFigures() {
  const bytes = Uint8Array.from(atob(byId("figures").textContent), (letter) => letter.charCodeAt(0));
  const figures = await new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"))).json();
  const captions = { picture: "", sizes: "<figcaption>height against width</figcaption>" };
  function unfold(card) {
    const parts = Object.entries(figures[card.id]).map(([kind, svg]) => `<figure class="${kind}">${svg}${captions[kind]}</figure>`);
    card.querySelector(".figures:empty")?.insertAdjacentHTML("beforeend", parts.join(""));
  }
  const watcher = new IntersectionObserver(
    (changes) => changes.filter((change) => change.isIntersecting).forEach((change) => unfold(change.target)),
    { rootMargin: "600px" },
  );
  // Cards that grow above the one in the address would push it out of sight.
  const shown = [...document.querySelectorAll("article:not([hidden])")];
  const place = shown.findIndex((card) => `#${card.id}` === location.hash);
  if (place >= 0) shown.slice(Math.max(place - 12, 0), place + 1).forEach(unfold);
  shown[place]?.scrollIntoView();
  cards.forEach((card) => watcher.observe(card));
  addEventListener("beforeprint", () => cards.filter((card) => !card.hidden).forEach(unfold));
}

function filter() {
  const sought = byId("search").value.trim().toLowerCase();
  for (const card of cards) {
    const names = [...card.querySelectorAll("h3, .label")].map((name) => name.textContent.toLowerCase());
    const matches = (key) => ["", card.dataset[key]].includes(byId(key).value);
    card.hidden = !(matches("class") && matches("status") && names.some((name) => name.includes(sought)));
    if (rows.has(card)) rows.get(card).hidden = card.hidden;
  }
  byId("shown").value = `${cards.filter((card) => !card.hidden).length} of ${cards.length} pieces`;
}

// Numbers sort by value, and empty cells go last either way.
function arrange() {
  const [sign, key] = sort.startsWith("-") ? [-1, sort.slice(1)] : [1, sort];
  const heading = headings.find((one) => one.dataset.key === key);
  for (const one of headings) one.ariaSort = one !== heading ? null : sign > 0 ? "ascending" : "descending";
  const { compare } = new Intl.Collator("en", { numeric: true });
  const text = (card) => rows.get(card).cells[heading.cellIndex].textContent;
  const sorted = heading && [...cards].sort((a, b) => !text(a) - !text(b) || sign * compare(text(a), text(b)));
  document.querySelector("main").append(...(sorted ?? cards));
  byId("overview")?.tBodies[0].append(...(sorted?.map((card) => rows.get(card)) ?? rows.values()));
}

function changed() {
  const state = [...FIELDS.map((key) => [key, byId(key).value]), ["sort", sort]];
  history.replaceState(null, "", `#${new URLSearchParams(state.filter(([, value]) => value)).toString() || "list"}`);
  filter();
}

function follow() {
  const address = location.hash.slice(1);
  const card = cards.find((one) => one.id === address);
  if (card && !card.hidden && byId("shown").value) return; // a link to a card in sight keeps the choice
  const state = new URLSearchParams(address);
  for (const key of FIELDS) byId(key).value = state.get(key) ?? "";
  sort = state.get("sort") ?? "";
  filter();
  arrange();
  (card ?? (address.includes("=") ? byId("filters") : null))?.scrollIntoView();
}

if (byId("filters")) {
  byId("filters").addEventListener("input", changed);
  byId("filters").addEventListener("submit", (event) => event.preventDefault());
  byId("overview")?.tHead.addEventListener("click", (event) => {
    const { key } = event.target.closest("th").dataset;
    sort = sort === key ? `-${key}` : key;
    changed();
    arrange();
  });
  addEventListener("hashchange", follow);
  addEventListener("pageshow", follow);
  showFigures();
}
