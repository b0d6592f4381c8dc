// "What if?" in a stock's report. `project` mirrors Projector.under in _advice/options.py, and
// tests/test_browser.py holds the two together. It repeats `next_year`, `catchable`, `effort_for` and `Market.rent`:
// change them together.
(() => {
  "use strict";
  const byId = (id) => document.getElementById(id);
  const root = byId("what-if");
  const { fishery, frame, byCost } = JSON.parse(root.dataset.figures);
  const MOST_OF_THE_STOCK = 0.9, LEAST_DEPLETION = 0.01;

  // A function from a draw's number to its value. One value stands for all draws.
  function unpack(text) {
    const values = new Float32Array(Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0)).buffer);
    return (draw) => values[draw % values.length];
  }
  const draws = Object.fromEntries(Object.entries(fishery?.draws ?? {}).map(([name, text]) => [name, unpack(text)]));

  function quantiles(values, ...shares) {
    const sorted = Float64Array.from(values.filter((value) => !Number.isNaN(value))).sort();
    return shares.map((share) => {
      const place = share * (sorted.length - 1), below = Math.floor(place);
      return sorted[below] + (place - below) * (sorted[Math.ceil(place)] - sorted[below]);
    });
  }
  const median = (values) => quantiles(values, 0.5)[0];

  // The next B/B_MSY of draw i, before that year's process error.
  function nextSize(i, b, caught) {
    const m = Math.abs(draws.shape(i) - 1) < 1e-9 ? 1e-9 : draws.shape(i) - 1;
    const equilibriumF = ((1 - Math.expm1(m * Math.log(b)) / m) * b) / Math.max(b, draws.slowsBelow(i));
    const after = b + (draws.msy(i) * b * equilibriumF - caught) / draws.bMsy(i);
    return Math.max(after, Math.min(LEAST_DEPLETION * Math.exp(Math.log1p(m) / m), b));
  }

  function rentOf(i, caught, effort, price, cost) {
    const onPrice = fishery.flexibility && caught ? (caught / fishery.usualCatch) ** -fishery.flexibility : 1;
    return price * draws.price(i) * caught * onPrice - cost * (draws.cost(i) + (draws.slope(i) * effort) / 2) * effort;
  }

  const startSizes = () => Array.from({ length: fishery.count }, (_, i) => draws.start(i));

  // A row a year. `price` and `cost` are factors on those that were given.
  function project(quotas, price = 1, cost = 1) {
    let sizes = startSizes();
    return quotas.map((quota, year) => {
      const caught = sizes.map((b, i) => Math.min(quota, MOST_OF_THE_STOCK * b * draws.bMsy(i)));
      const row = { year: fishery.year + year, caught: median(caught) };
      if (draws.price) {
        const effort = sizes.map((b, i) => (draws.eMsy(i) * caught[i]) / (draws.msy(i) * b));
        row.rent = median(effort.map((e, i) => rentOf(i, caught[i], e, price, cost)));
        if (fishery.jobsPerEffort) row.jobs = fishery.jobsPerEffort * median(effort);
      }
      sizes = sizes.map((b, i) => nextSize(i, b, caught[i]) * draws.processError(year * fishery.count + i));
      [row.size, row.lower, row.upper] = quantiles(sizes, 0.5, 0.025, 0.975);
      row.risk = sizes.filter((b) => b < fishery.depleted).length / fishery.count;
      return row;
    });
  }

  // Equal steps from today's catch.
  const quotasOf = (tonnes, spread) =>
    Array.from({ length: fishery.years }, (_, year) =>
      year + 1 >= spread ? tonnes : fishery.today + ((tonnes - fishery.today) * (year + 1)) / spread);

  // As in _report/numbers.py.
  function figure(value, digits = 3) {
    const form = { minimumSignificantDigits: digits, maximumSignificantDigits: digits, roundingMode: "halfEven" };
    const rounded = Number(value.toLocaleString("en", { ...form, useGrouping: false }));
    if (!rounded) return "0";
    const scales = [[1e12, " trillion"], [1e9, " billion"], [1e6, " million"]];
    const [scale, word] = scales.find(([size]) => Math.abs(rounded) >= size) ?? [1, ""];
    return (rounded / scale).toLocaleString("en", form).replace("-", "−") + word;
  }
  function percent(share) {
    if (share <= 0.005 || share >= 0.995) return share < 0.5 ? "under\u00a01%" : "over\u00a099%";
    return (100 * share).toLocaleString("en", { maximumFractionDigits: 0, roundingMode: "halfEven" }) + "%";
  }

  // A cell is a text, or a text and its range.
  function fill(table, rows) {
    const body = byId(table).tBodies[0];
    body.replaceChildren();
    for (const cells of rows) {
      const row = body.insertRow();
      for (const [text, range] of cells.map((cell) => [cell].flat())) {
        row.insertCell().append(text, range ? Object.assign(document.createElement("small"), { textContent: ` (${range})` }) : "");
      }
      row.cells[0].className = "text";
    }
  }

  function draw(rows) {
    const [size, lower, upper] = quantiles(startSizes(), 0.5, 0.025, 0.975);
    const points = (name) => [{ size, lower, upper }, ...rows].map((row, years) => {
      const across = (fishery.year + years - frame.left) / (frame.right - frame.left);
      return `${100 * across},${100 - (100 * row[name]) / frame.top}`;
    });
    root.querySelector(".line.yours").setAttribute("d", `M${points("size").join(" ")}`);
    root.querySelector(".band.yours").setAttribute("d", `M${[...points("lower"), ...points("upper").reverse()].join(" ")}Z`);
  }

  function showCatch(tonnes, spread, price, cost) {
    const quotas = quotasOf(tonnes, spread), rows = project(quotas, price, cost), last = rows.at(-1);
    draw(rows);
    fill("by-year", rows.map((row) => [
      String(row.year),
      figure(row.caught),
      [figure(row.size, 2), `${figure(row.lower, 2)} to ${figure(row.upper, 2)}`],
      percent(row.risk),
      ...[row.rent, row.jobs].filter((value) => value !== undefined).map((value) => figure(value)),
    ]));
    const typed = (value) => Number(value.toPrecision(8));
    const catches = spread > 1 ? `[${quotas.map(typed).join(", ")}]` : typed(tonnes);
    byId("call").textContent = `catchbook.project(table, ${catches}, seed=${fishery.seed})`;
    byId("moved").textContent = price === 1 && cost === 1 ? "" :
      `, but for the rent, in which revenue is multiplied by ${typed(price)} and cost by ${typed(cost)}`;
    return `With your catch, the risk of depletion at the end of ${last.year} is ${percent(last.risk)}. ` +
      `With the advice it is ${risks.advised}, and with today's catch ${risks.today}.`;
  }

  // Only the ratio of cost to price moves the best effort, and money is in proportion to the price.
  function showTaxes(price, cost) {
    const at = ({ values }, factor) => {
      const above = Math.max(byCost.factors.findIndex((tabled) => tabled >= factor), 1);
      const [low, high] = byCost.factors.slice(above - 1);
      return values[above - 1] + ((factor - low) / (high - low)) * (values[above] - values[above - 1]);
    };
    fill("by-cost", byCost.figures.map((row) =>
      [row.label, figure(at(row, 1)), figure(at(row, cost / price) * (row.isMoney ? price : 1))]));
  }

  // The boxes show rounded figures, so the exact ones are kept here.
  const chosen = { catch: fishery?.advised, spread: 1, price: 0, cost: 0 };
  const boxes = Object.keys(chosen).map(byId).filter(Boolean);
  const risks = {};

  function update() {
    for (const box of boxes) box.setAttribute("aria-invalid", !box.validity.valid);
    const wrong = boxes.find((box) => !box.validity.valid);
    root.classList.toggle("stale", Boolean(wrong));
    if (wrong) {
      const range = wrong.max ? `from ${wrong.min} to ${wrong.max}` : `of ${wrong.min} or more`;
      byId("outcome").textContent = `${wrong.getAttribute("aria-label")}: give a ${wrong.step === "1" ? "whole " : ""}number ${range}.`;
      return;
    }
    const price = 1 + chosen.price / 100, cost = 1 + ((byId("item")?.value ?? 1) * chosen.cost) / 100;
    byId("outcome").textContent = fishery ? showCatch(chosen.catch, chosen.spread, price, cost) : "";
    if (byCost) showTaxes(price, cost);
  }

  function choose(name, value) {
    chosen[name] = byId(`${name}-slider`).value = value;
    byId(name).value = value >= 100 ? Math.round(value) : Number(value.toPrecision(3));
    update();
  }

  for (const box of boxes) {
    const slider = byId(`${box.id}-slider`);
    slider.addEventListener("input", () => choose(box.id, slider.valueAsNumber));
    box.addEventListener("input", () => {
      if (box.validity.valid) chosen[box.id] = slider.value = box.valueAsNumber;
      update();
    });
  }
  byId("item")?.addEventListener("change", update);
  if (fishery) {
    const most = 2 * (Math.max(fishery.advised, fishery.today) || median(startSizes().map((_, i) => draws.msy(i))));
    const step = Number((10 ** Math.floor(Math.log10(most / 40))).toPrecision(1));
    Object.assign(byId("catch-slider"), { step, max: most });
    byId("catch").removeAttribute("max");
    byId("spread").step = 1;
    for (const name of ["advised", "today"]) {
      risks[name] = percent(project(quotasOf(fishery[name], 1)).at(-1).risk);
      byId(`to-${name}`).addEventListener("click", () => choose("catch", fishery[name]));
    }
    choose("catch", fishery.advised);
  } else {
    update();
  }
  root.hidden = false;
})();
