// Filters and sorts the table of stocks in index.html. The filter applies to the Kobe plot too.
const table = document.getElementById("stocks");
const rows = [...table.tBodies[0].rows];
const headers = [...table.tHead.querySelectorAll("th")];
const filter = document.getElementById("filter");
const state = document.getElementById("state");
const count = document.getElementById("count");
const plot = document.querySelector(".kobe");
const points = [...document.querySelectorAll(".kobe a")];
const FEW_ENOUGH_TO_NAME = 15;
const collator = new Intl.Collator(undefined, { numeric: true });

function show() {
  const text = filter.value.trim().toLowerCase();
  for (const row of rows) {
    row.hidden = !row.dataset.words.toLowerCase().includes(text) || (state.value !== "" && row.dataset.state !== state.value);
  }
  const shown = new Set(rows.filter((row) => !row.hidden).map((row) => row.dataset.stock));
  count.textContent = count.dataset.wording.replace("#", shown.size);
  points.forEach((point) => point.classList.toggle("filtered", !shown.has(point.dataset.stock)));
  plot?.classList.toggle("few", shown.size < rows.length && shown.size <= FEW_ENOUGH_TO_NAME);
}

function sortBy(header, column) {
  const sign = header.getAttribute("aria-sort") === "ascending" ? -1 : 1;
  headers.forEach((other) => other.removeAttribute("aria-sort"));
  header.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
  const compare = header.classList.contains("text") ? collator.compare : (a, b) => a - b;
  rows.sort((first, second) => {
    const [a, b] = [first, second].map((row) => row.cells[column].dataset.key);
    // Unknown figures go last either way.
    return a === "" || b === "" ? (a === "") - (b === "") : sign * compare(a, b);
  });
  table.tBodies[0].append(...rows);
}

filter.addEventListener("input", show);
state.addEventListener("change", show);
headers.forEach((header, column) => header.addEventListener("click", () => sortBy(header, column)));
show();
