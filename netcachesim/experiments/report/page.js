"use strict";

const SIZES = { k: 1e3, M: 1e6, G: 1e9, T: 1e12, Ki: 2 ** 10, Mi: 2 ** 20, Gi: 2 ** 30, Ti: 2 ** 40 };
const TIMES = { us: 1e-6, ms: 1e-3, min: 60, h: 3600, d: 86400 };

// A cell sorts by its number, so that "500 MB" comes before "2 GB"; else by its text; and last if empty.
function sortKey(cell) {
  const text = cell.textContent.trim();
  if (cell.dataset.value) return Number(cell.dataset.value);
  if (text === "" || text === "-") return null;
  const match = /^([-+]?\d[\d,]*\.?\d*(?:e[-+]?\d+)?)\s*(?:([kMGT]i?)[bB]|(us|ms|min|h|d)$)?/.exec(text);
  return match ? Number(match[1].replaceAll(",", "")) * (SIZES[match[2]] ?? TIMES[match[3]] ?? 1) : text;
}

function compare(a, b, direction) {
  if (a === null || b === null) return (a === null) - (b === null);
  if (typeof a !== typeof b) return typeof a === "number" ? -direction : direction;
  return direction * (typeof a === "number" ? a - b : a.localeCompare(b, "en", { numeric: true }));
}

for (const heading of document.querySelectorAll(".sortable th")) {
  heading.addEventListener("click", () => {
    const body = heading.closest("table").tBodies[0];
    const direction = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1;
    for (const other of heading.parentNode.cells) other.removeAttribute("aria-sort");
    heading.setAttribute("aria-sort", direction > 0 ? "ascending" : "descending");
    const keyed = [...body.rows].map((row) => [sortKey(row.cells[heading.cellIndex]), row]);
    keyed.sort((a, b) => compare(a[0], b[0], direction));
    for (const [, row] of keyed) body.append(row);
  });
}

for (const box of document.querySelectorAll("[data-filters]")) {
  box.addEventListener("input", () => {
    const words = box.value.toLowerCase().split(/\s+/);
    for (const row of document.getElementById(box.dataset.filters).tBodies[0].rows) {
      const text = [...row.cells].map((cell) => cell.textContent.toLowerCase()).join(" ");
      row.hidden = !words.every((word) => text.includes(word));
    }
  });
}
