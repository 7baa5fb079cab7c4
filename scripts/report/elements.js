// The page's data, and what its parts are made of. Text from a test enters only as text nodes.

const data = JSON.parse(document.getElementById("data").textContent);
const byId = (id) => document.getElementById(id);
const number = (value) => value.toLocaleString("en-US");
const classOf = (standing) => standing.replace(" ", "-");

function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children.filter((child) => child));
  return made;
}

function shape(tag, attributes, ...children) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children);
  return made;
}

const cell = (content, className = "") => element("td", {className}, content);
const head = (content) => element("th", {}, content);
const line = (...cells) => element("tr", {}, ...cells);
const paragraph = (text, className = "") => text && element("p", {className}, text);
const note = (text) => paragraph(text, "note");
const chip = (standing, words) => element("span", {className: `chip ${classOf(standing)}`}, words);

// The older way serves a page that is not a secure context, such as one sent over plain HTTP.
async function copy(code, button) {
  getSelection().selectAllChildren(code);
  const isCopied = await navigator.clipboard?.writeText(code.textContent).then(() => true, () => false);
  button.textContent = isCopied || document.execCommand("copy") ? "Copied" : "Selected";
  setTimeout(() => (button.textContent = "Copy"), 2000);
}

function copyable(label, text) {
  const code = element("code", {}, text);
  const button = element("button", {onclick: () => copy(code, button), ariaLabel: `Copy: ${label}`}, "Copy");
  return element("div", {className: "copyable"}, element("small", {}, label), code, button);
}

function download(words, name, text) {
  const href = `data:application/octet-stream,${encodeURIComponent(text)}`;
  return element("a", {href, download: name}, `${words} (${name})`);
}

// What is too wide for the screen scrolls by itself, and leaves the page as it is.
const scrolling = (content) => element("div", {className: "scrolling"}, content);

// On a phone each row of this table becomes a card, whose cells carry their column's heading.
function cards(headings, rows) {
  for (const row of rows) {
    [...row.cells].forEach((each, i) => (each.dataset.heading = headings[i]));
  }
  return scrolling(element("table", {className: "cards"},
      element("thead", {}, line(...headings.map(head))), element("tbody", {}, ...rows)));
}
