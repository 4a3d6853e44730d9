"use strict";
const table = document.getElementById("files");
const body = table.tBodies[0];
const headings = [...table.tHead.rows[0].cells];
const search = document.getElementById("search");
const more = document.getElementById("more");
const step = Number(table.dataset.step);
const collator = new Intl.Collator(undefined, { numeric: true, sensitivity: "base" });
const fold = (text) => text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();

const files = [...body.rows, ...document.getElementById("later").content.children].map((row) => ({ row }));
const chosen = { verdict: null, cause: null };
let limit = step;

function matches(file, words) {
  const { row } = file;
  if (chosen.verdict && row.className !== chosen.verdict) return false;
  if (chosen.cause && !row.dataset.causes.split(" ").includes(chosen.cause)) return false;
  if (!words.length) return true;
  file.text ??= fold(`${row.textContent} ${row.dataset.causes}`);
  return words.every((word) => file.text.includes(word));
}

function show() {
  const words = fold(search.value).split(/\s+/).filter(Boolean);
  const found = files.filter((file) => matches(file, words));
  const rows = document.createDocumentFragment();
  for (const file of found.slice(0, limit)) rows.append(file.row.cloneNode(true));
  body.replaceChildren(rows);
  more.hidden = found.length <= limit;
  const count = (number) => number.toLocaleString("en");
  document.getElementById("shown").textContent =
    `${count(found.length)} of ${count(files.length)} files` + (more.hidden ? "" : `, the first ${count(limit)} shown`);
}

function showFromStart() {
  limit = step;
  show();
}

function sortKey(row, column) {
  if (column === 0) return Number(row.dataset.rank);
  const text = row.cells[column].textContent.trim();
  if (!text) return null;
  return headings[column].classList.contains("n") ? Number(text) : text;
}

function sortBy(column) {
  const sign = headings[column].getAttribute("aria-sort") === "ascending" ? -1 : 1;
  for (const heading of headings) heading.removeAttribute("aria-sort");
  headings[column].setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
  for (const file of files) file.key = sortKey(file.row, column);
  // Empty cells come last either way.
  files.sort(({ key: a }, { key: b }) => {
    if (a === null || b === null) return (a === null) - (b === null);
    return sign * (typeof a === "number" ? a - b : collator.compare(a, b));
  });
  showFromStart();
}

headings.forEach((heading, column) => heading.addEventListener("click", () => sortBy(column)));
for (const kind of Object.keys(chosen)) {
  const buttons = document.querySelectorAll(`button[data-${kind}]`);
  for (const button of buttons) {
    button.addEventListener("click", () => {
      chosen[kind] = chosen[kind] === button.dataset[kind] ? null : button.dataset[kind];
      for (const each of buttons) each.setAttribute("aria-pressed", each.dataset[kind] === chosen[kind]);
      showFromStart();
    });
  }
}
search.addEventListener("input", showFromStart);
more.addEventListener("click", () => {
  limit += 5 * step;
  show();
});
show();
