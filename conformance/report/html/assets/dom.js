// Text reaches the page only through these, as text nodes and attribute values, never as markup.

const byId = (id) => document.getElementById(id);

function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") element.addEventListener(name, value);
    else element.setAttribute(name, value);
  }
  element.append(...children.flat().filter(Boolean));
  return element;
}

const html = (tag, attributes = {}, ...children) => fill(document.createElement(tag), attributes, children);
const svg = (tag, attributes = {}, ...children) =>
  fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

const link = (text, click) => html("button", { type: "button", class: "link", click }, text);
const definitions = (pairs) =>
  pairs.filter(([, text]) => text).flatMap(([label, text]) => [html("dt", {}, label), html("dd", {}, text)]);

const clamp = (value, low, high) => Math.min(Math.max(value, low), high);
const range = (count) => Array.from({ length: count }, (_, i) => i);
const hex = (byte) => byte.toString(16).toUpperCase().padStart(2, "0");
const grouped = (count) => count.toLocaleString("en");

/** The first index below `count` at which `reached` holds, given that it holds from there on. */
function firstIndex(count, reached) {
  let low = 0;
  while (low < count) {
    const middle = (low + count) >> 1;
    if (reached(middle)) count = middle;
    else low = middle + 1;
  }
  return low;
}

function unitFor(seconds) {
  const units = [[1, "s"], [1e-3, "ms"], [1e-6, "µs"]];
  return units.find(([size]) => Math.abs(seconds) >= size * (1 - 1e-9)) ?? [1e-9, "ns"];
}

function formatDuration(seconds) {
  const [size, unit] = unitFor(seconds);
  return `${Number((seconds / size).toPrecision(4))} ${unit}`;
}

/** A moment, to the microsecond or better. */
function formatTime(seconds) {
  const [size, unit] = unitFor(seconds);
  return seconds === 0 ? "0 s" : `${(seconds / size).toFixed(size === 1 ? 6 : 3)} ${unit}`;
}
