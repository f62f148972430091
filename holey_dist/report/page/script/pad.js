// The grid on which the user draws a piece to search for: by clicking, by dragging, or with the arrow keys and the space bar.

const [PAD_ROWS, PAD_COLUMNS] = [6, 12];
const padCells = Array.from({ length: PAD_ROWS * PAD_COLUMNS }, (_, index) => [Math.floor(index / PAD_COLUMNS), index % PAD_COLUMNS]);
const squares = padCells.map(([r, c]) => {
  // Only one square is a stop for the Tab key. The arrow keys lead to the others.
  return element("button", { type: "button", ariaLabel: `row ${r + 1}, column ${c + 1}`, tabIndex: r || c ? -1 : 0 });
});
let stroke = null; // while the pointer is down: whether it fills or empties squares, and where it last was

const isFilled = (square) => square.getAttribute("aria-pressed") === "true";

function clearPad() {
  for (const square of squares) square.setAttribute("aria-pressed", false);
}

function paint(square, filled) {
  if (!squares.includes(square) || isFilled(square) === filled) return;
  square.setAttribute("aria-pressed", filled);
  const cells = padCells.filter((_, index) => isFilled(squares[index]));
  choose({ q: cells.length ? spell(normalised(cells)) : "" });
}

/** Paints along the line from the pointer's last position to this one, since a fast pointer skips squares between two events. */
function strokeTo({ clientX: x, clientY: y }) {
  const steps = Math.ceil(Math.hypot(x - stroke.x, y - stroke.y) / 8) || 1;
  for (let step = 1; step <= steps; step++) {
    const part = step / steps;
    paint(document.elementFromPoint(stroke.x + (x - stroke.x) * part, stroke.y + (y - stroke.y) * part), stroke.fills);
  }
  Object.assign(stroke, { x, y });
}

const pad = byId("pad");
pad.style.setProperty("--columns", PAD_COLUMNS);
pad.append(...squares);
clearPad();

pad.addEventListener("pointerdown", (event) => {
  if (event.button !== 0) return;
  stroke = { fills: !isFilled(event.target), x: event.clientX, y: event.clientY };
  paint(event.target, stroke.fills);
});
pad.addEventListener("pointermove", (event) => stroke && strokeTo(event));
for (const type of ["pointerup", "pointercancel"]) addEventListener(type, () => (stroke = null));
pad.addEventListener("click", (event) => {
  const isByKeyboard = event.detail === 0; // for a mouse or a finger, "pointerdown" has painted the square already
  if (isByKeyboard) paint(event.target, !isFilled(event.target));
});
pad.addEventListener("keydown", (event) => {
  const step = { ArrowLeft: -1, ArrowRight: 1, ArrowUp: -PAD_COLUMNS, ArrowDown: PAD_COLUMNS }[event.key];
  if (!step) return;
  event.preventDefault();
  const next = squares[squares.indexOf(event.target) + step];
  if (!next) return;
  for (const square of squares) square.tabIndex = square === next ? 0 : -1;
  next.focus();
});

byId("q").addEventListener("input", clearPad);
byId("clear").addEventListener("click", () => {
  clearPad();
  choose({ q: "", class: "", status: "", sort: "" });
});
