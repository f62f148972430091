// Reads a piece that the user has typed into the search field.
//
// The command line knows more notations, and refuses any text that could mean two different pieces. This reader is simpler.
// It accepts only forms that are unambiguous on the command line, and refuses everything else. So the two readers never
// take the same text for different pieces.

const MAX_SIDE = 32;
const MAX_CELLS = 64;
const MAX_TEXT = 1000;
const VISIBLE_MARKS = "1#XO*@■█▪◼⬛";
const TRANSPARENT_MARKS = "0.-_·□▫◻⬜";
const WRITE_ROWS = "Write rows of 1 and 0, such as 1101/0101.";

class Refusal extends Error {}

/** Returns { name, notation }, with the name that the command line gives the piece. Throws a Refusal if it cannot read the text. */
function readPiece(typed) {
  if (typed.length > MAX_TEXT) throw new Refusal("The text is too long for a piece.");
  let text = typed.replace(/\r\n?/g, "\n").replace(/^( *\n)+|[ \n]+$/g, "");
  const isOneSided = !/\n|# /.test(text) && text.toLowerCase().endsWith(ONE_SIDED);
  if (isOneSided) text = text.slice(0, -ONE_SIDED.length).replace(/^ +| +$/g, "");
  const notations = { "a name": readName, "hex rows": readHex, coordinates: readCoordinates, "a matrix": readMatrix, rows: readRows };
  for (const [notation, read] of Object.entries(notations)) {
    const cells = read(text);
    if (cells) return { name: nameOf(checkedSize(cells), isOneSided), notation };
  }
}

function checkedSize(cells) {
  if (!cells.length) throw new Refusal("A piece needs at least one visible cell.");
  if (cells.length > MAX_CELLS) throw new Refusal(`It has ${cells.length} cells, and the limit is ${MAX_CELLS}.`);
  const [height, width] = extent(normalised(cells));
  if (Math.max(height, width) > MAX_SIDE) throw new Refusal(`It spans ${height}×${width}, and the limit is ${MAX_SIDE} a side.`);
  return cells;
}

// Each function below reads one notation. It returns the cells, or null if the text is not in that notation. `readRows` is
// tried last, and never returns null: it either returns the cells or throws a Refusal.

function readName(text) {
  const word = text.replace(/^ +/, "");
  if (word === "o" || !/^[a-z][a-z0-9 _-]*$/i.test(word)) return null; // a small o is one cell, as in oo-o
  const name = word.toLowerCase().replace(/[_-]/, " ");
  if (Object.hasOwn(data.names.rows, name)) return unspell(data.names.rows[name]);
  if (Object.hasOwn(data.names.refusals, name)) throw new Refusal(`${data.names.refusals[name]}.`);
  if (/^[xo ._-]+$/i.test(word)) return null;
  throw new Refusal(`That is not the name of one piece. Only pieces of up to five cells have names, such as domino, T4 and Y5.`);
}

function readHex(text) {
  const match = /^ *hex:(.*)$/i.exec(text);
  if (!match) return null;
  const digits = match[1].toLowerCase();
  let rows;
  if (/^([0-9a-f]{2})+$/.test(digits)) rows = digits.match(/../g);
  else if (/^x[0-9a-f]+(\.[0-9a-f]+)*$/.test(digits)) rows = digits.slice(1).split(".");
  else throw new Refusal("This page reads hex rows only as in hex:f840 and hex:xffc0.4000.");
  const bits = (digit) => parseInt(digit, 16).toString(2).padStart(4, "0");
  return unspell(rows.map((row) => row.replace(/./g, bits)).join("/"));
}

function readCoordinates(text) {
  const pair = String.raw`-?\d{1,6} *, *-?\d{1,6}`;
  const isListOf = (item, between) => new RegExp(String.raw`^ *(${item}(${between}${item})*|\[${item}(${between}${item})*\])$`).test(text);
  const inRoundBrackets = isListOf(String.raw`\( *${pair} *\)`, ",? *");
  const inSquareBrackets = isListOf(String.raw`\[${pair}\]`, ", *") && /^ *\[\[/.test(text);
  const isBare = /^ *\d{1,6},\d{1,6}( \d{1,6},\d{1,6})+$/.test(text);
  if (!inRoundBrackets && !inSquareBrackets && !isBare) return null;
  const cells = text.match(new RegExp(pair, "g")).map((one) => one.split(",").map(Number));
  // Outside round brackets, pairs that have only the digits 0 and 1 could also be the rows of a picture.
  const mayBeRows = !inRoundBrackets && !/[2-9]/.test(text) && !/^[ [\]]*0, ?0[ \]][\][ ,01]*$/.test(text);
  if (mayBeRows || (!inRoundBrackets && /\d\d/.test(text) && !/[2-9]/.test(text))) {
    throw new Refusal(`These pairs may be coordinates or rows. Write coordinates in round brackets, as in (0,0) (0,1).`);
  }
  if (new Set(cells.map(String)).size < cells.length) throw new Refusal("A cell is listed twice.");
  return cells;
}

/** Reads a nested list of 0 and 1. Each row must have at least three cells, since a row of two could be a pair of coordinates. */
function readMatrix(text) {
  const row = String.raw`\[[01](, ?[01]){2,}\]`;
  if (!new RegExp(String.raw`^ *\[${row}(, ?${row})+\]$`).test(text)) return null;
  const rows = text.match(new RegExp(row, "g")).map((one) => one.replace(/[^01]/g, ""));
  return unspell(rows.join("/"));
}

function readRows(text) {
  const { visible, transparent } = marksOf(text);
  let rows = rowsOf(text);
  // If the picture has a mark for transparent cells, spaces are only layout. Otherwise a space is a transparent cell, except
  // in a picture that is drawn in 1, where it could be either.
  if (transparent) rows = withoutLayout(rows);
  else if (visible === "1") rows = withoutSpaces(rows, text);
  else checkSpacesAreCells(rows, text);
  if (visible === "#") checkNoComment(text);
  if (text.includes("\n") && /^ *[a-z1] *\n/i.test(text)) {
    throw new Refusal("The first line may be a row or a label. Fill it out with dots, or with 0 in rows of 1.");
  }
  return cellsMarked(rows, (mark) => mark.toUpperCase() === visible);
}

function marksOf(text) {
  const marks = [...new Set(text.replace(/[ \n/,;]/g, "").replace(/[xo]/g, (mark) => mark.toUpperCase()))];
  const stray = marks.find((mark) => !VISIBLE_MARKS.includes(mark) && !TRANSPARENT_MARKS.includes(mark));
  if (stray) throw new Refusal(`This page does not read ${JSON.stringify(stray)} as a cell. ${WRITE_ROWS}`);
  const [visible, transparent] = [VISIBLE_MARKS, TRANSPARENT_MARKS].map((kind) => {
    const used = marks.filter((mark) => kind.includes(mark));
    if (used.length > 1) throw new Refusal(`It has both “${used[0]}” and “${used[1]}”, so it may be read in two ways. ${WRITE_ROWS}`);
    return used[0];
  });
  if (!visible) throw new Refusal(`It has no mark for a visible cell. ${WRITE_ROWS}`);
  // The marks 1 and 0 go only with each other, since 11-10 may be the name of a certificate, 1.1 a number, and #00 a comment.
  if (transparent && (visible === "1") !== (transparent === "0")) {
    throw new Refusal(`With “${visible}” and “${transparent}” together, it may be read in two ways. ${WRITE_ROWS}`);
  }
  return { visible, transparent };
}

function rowsOf(text) {
  const separators = new Set(text.match(/[\n/,;]/g));
  if (separators.size > 1) throw new Refusal(`Its rows end in more than one way. ${WRITE_ROWS}`);
  const rows = text.split(/[\n/,;]/);
  if (rows.some((row) => !row.trim())) throw new Refusal(`It has an empty row, which may also separate two pieces. ${WRITE_ROWS}`);
  const mayBeCells = rows.some((row) => row.trim().length < 3 || row.trim().includes(" "));
  if (/[,;]/.test(text) && mayBeCells) throw new Refusal(`Its commas or semicolons may separate rows, cells or coordinates. ${WRITE_ROWS}`);
  return rows;
}

/** Removes the spaces around rows and between single cells, in a picture whose transparent cells have a mark of their own. */
function withoutLayout(rows) {
  for (const words of rows.map((row) => row.trim().split(/ +/))) {
    if (words.length > 1 && words.some((word) => word.length > 1)) {
      throw new Refusal(`A space in “${words.join(" ")}” may be a cell or the end of a row. ${WRITE_ROWS}`);
    }
    const mayBePairs = words.length > 1 && words.length <= 8 && words.every((word) => /[01]/.test(word));
    if (mayBePairs && (words.length === 2 || (rows.length === 1 && hasOrigin(words)))) {
      throw new Refusal(`These numbers may be rows or coordinates. ${WRITE_ROWS}`);
    }
  }
  const closedUp = rows.map((row) => row.replaceAll(" ", ""));
  const differ = (values) => new Set(values).size > 1;
  if (differ(closedUp.map((row) => row.length)) && differ(rows.map((row) => row.search(/[^ ]/)))) {
    throw new Refusal(`An indent may be layout or transparent cells. ${WRITE_ROWS}`);
  }
  return closedUp;
}

/** Whether the numbers, if they are taken as pairs of coordinates, include the cell (0, 0). */
function hasOrigin(numbers) {
  return numbers.some((number, place) => place % 2 === 0 && number === "0" && numbers[place + 1] === "0");
}

function withoutSpaces(rows, text) {
  if (rows.length === 1 && !text.trim().includes(" ")) return [text.trim()];
  if (text.includes(" ")) throw new Refusal(`A space among ones may be layout or a transparent cell. ${WRITE_ROWS}`);
  return rows;
}

/** If all marks stand in even columns, or all in odd ones, the spaces may only be there to spread the picture out. */
function checkSpacesAreCells(rows, text) {
  if (!text.includes(" ")) return;
  const parities = new Set(cellsMarked(rows, (mark) => mark !== " ").map(([, column]) => column % 2));
  if (parities.size === 1 || / [/,;]|[,;] /.test(text)) {
    throw new Refusal("Its spaces may be layout or transparent cells. Write each transparent cell as a dot.");
  }
}

/** On the command line, a # may also begin a comment, such as "# ---". */
function checkNoComment(text) {
  if (/#[ ]+[-_]|#[-_]{2}/.test(text) || (/[-_]/.test(text) && text.includes("\n"))) {
    throw new Refusal("A # before dashes may begin a comment. Write each transparent cell as a dot.");
  }
}
