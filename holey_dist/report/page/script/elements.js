"use strict";
// The page's data, and helpers that build elements. They add strings as text nodes, so that a user's label can never be
// taken for HTML.

const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);

/** Children that are null, undefined or false are left out, so that a caller can write `condition && child`. */
function present(children) {
  return children.flat().filter((child) => child !== null && child !== undefined && child !== false);
}

function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...present(children));
  return made;
}

/** The name of a piece, as nodes that wrap only after a slash. A row breaks only if it is wider than a whole line. */
function breakableName(name) {
  return name.split(/(?<=\/)/).map((row) => element("span", { className: "name-row" }, row));
}

function svgElement(tag, attributes = {}, ...children) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  for (const child of present(children)) made.append(child); // a tiling has too many copies to spread into one call
  return made;
}

/** Parses SVG markup. Use this only for pictures that holey itself has drawn, which contain no text from a user. */
function parsedSvg(markup) {
  return element("div", { innerHTML: markup }).firstElementChild;
}

function counted(number, singular, plural = `${singular}s`) {
  return `${number.toLocaleString("en")} ${number === 1 ? singular : plural}`;
}

/** The URL of a file, relative to this page. Paths in the page's data are relative to `data.root`. */
function addressOf(path) {
  return `./${(data.root + path).split("/").map(encodeURIComponent).join("/")}`;
}
