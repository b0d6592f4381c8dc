// Lets a user correct a table's description, and writes it as the lines to paste under `books:`.
const BLANK = "?";
const NAMES = ["stock", "gear", "region", "series", "part"];
const KINDS = { stock: "stock (species)", gear: "gear", region: "region", part: "part (size, use)", series: "survey" };
const ROLES = { year: "year", month: "month", ...KINDS, item: "what is measured", unit: "unit", nothing: "nothing (not used)" };
const OF_ROWS = { "": "not a header", ...ROLES };
const OF_COLUMNS = { "": "figures", ...ROLES, country: "country", vessel: "vessel", trip: "trip", flag: "flag on a figure" };
const MEASURES = {
  "": "–", catch: "catch", landings: "landings", discards: "discards", numbers: "number of fish", effort: "effort",
  cpue: "catch per effort", index: "index", biomass: "biomass", cv: "CV", se: "standard error",
  value: "value (money)", price: "price", cost: "cost per effort", total_cost: "total cost", nothing: "nothing (not used)",
};
const CATCHES = ["catch", "landings"], WEIGHED = [...CATCHES, "discards"];
const MONTHS = [["", "–"], ..."January February March April May June July August September October November December"
  .split(" ").map((name, at) => [String(at + 1), name])];
// What a label may say: its title, its choices, and the roles that it is asked for.
const FIELDS = { measure: ["Measure", MEASURES, ["item"]], month: ["Month", MONTHS, ["month", "year"]], unit: ["Unit", null, ["item", "unit"]] };
const USES = { "": "–", totals: "total", not_totals: "not a total", ignore: "leave out" };

// Without a prototype, so that a label may be "constructor".
const bare = (value) => Object.assign(Object.create(null), value);
const isMapping = (value) => value && typeof value === "object" && !Array.isArray(value);
const parsed = (text) => JSON.parse(text, (_, value) => (isMapping(value) ? bare(value) : value));
const listed = (value) => (Array.isArray(value) ? value : []);
const books = parsed(document.currentScript.dataset.books);
const refreshers = [];

function yaml(value) {
  if (Array.isArray(value)) return `[${value.map(yaml).join(", ")}]`;
  if (isMapping(value)) return `{${Object.entries(value).map(([key, entry]) => `${yaml(key)}: ${yaml(entry)}`).join(", ")}}`;
  if (/^(?!(yes|no|on|off|true|false|null)$)[a-z_]{2,}$/.test(value)) return value;
  const escaped = (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return JSON.stringify(value).replace(/[\x7f-\x9f\u2028-\u202e\ufeff\ufffe\uffff]/g, escaped);
}

function linesOf(settings) {
  return Object.entries(settings).flatMap(([name, value]) => {
    if (name === BLANK) return value.map((label) => `# ? total, or not a total: ${yaml(label)}`);
    const isEmpty = (entry) => Array.isArray(entry) && !entry.length;
    if (!isMapping(value)) return isEmpty(value) ? [] : [`${name}: ${yaml(value)}`];
    const lines = Object.entries(value).filter(([, entry]) => !isEmpty(entry)).map(([key, entry]) => `  ${yaml(key)}: ${yaml(entry)}`);
    return lines.length ? [`${name}:`, ...lines] : [];
  });
}

function textOf(book) {
  const entries = book.entries.map((entry, at) => linesOf(book.tidied?.[at] ?? entry));
  const indent = (at) => (entries.length === 1 ? "    " : at ? "      " : "    - ");
  const lines = entries.flatMap((written) => (written.length ? written : ["{}"]).map((line, at) => indent(at) + line));
  return [`  ${yaml(book.file)}:`, ...lines, ""].join("\n");
}

function make(tag, properties, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

// The key of the list that has this name, or "".
function listOf(lists, keys, name) {
  return keys.findLast((key) => listed(lists[key]).some((other) => other.toLowerCase() === name.toLowerCase())) ?? "";
}

function moveTo(lists, keys, name, key) {
  const from = listOf(lists, keys, name);
  if (from) lists[from] = lists[from].filter((other) => other.toLowerCase() !== name.toLowerCase());
  if (key) lists[key] = [...listed(lists[key]), name];
}

function put(fields, name, value) {
  if (value) fields[name] = value;
  else delete fields[name];
}

// Between slashes, a description has a regular expression.
const literal = (word) => (/^\/.+\/$/.test(word) ? `/${word.replace(/[!-/:-@[-`{-~]/g, "\\$&")}/` : word);

// Adds the controls to one table's section.
function startCorrecting(section) {
  const form = parsed(section.dataset.form), book = books[form.book], settings = book.entries[form.entry];
  const first = parsed(JSON.stringify(settings)), find = (selector) => section.querySelector(selector);
  const cells = find(".cells");
  cells.before(document.querySelector("template").content.cloneNode(true));
  find("slot").replaceWith(cells);
  const axes = ["rows", "columns"].flatMap((side) =>
    Object.entries(form[side]).map(([place, axis]) => ({ ...axis, side, place, title: `${side === "rows" ? "Row" : "Column"} ${place}` })));
  const roleIn = (description, side, name) => listOf(description[side], Object.keys(description[side]), name);
  const roleOf = (axis, description = settings) => roleIn(description, axis.side, axis.name);
  const isOfFigures = (column) => !column || !roleIn(settings, "columns", column);
  const wordsOf = (axis) => axis.words.filter(([, column]) => isOfFigures(column)).map(([word]) => word);
  const uses = [...Object.keys(USES), BLANK];
  let now = settings;

  // The settings as they are written. `settings` keep all, so that a pick can be taken back.
  function tidied() {
    const description = parsed(JSON.stringify(settings));
    for (const axis of axes) followRole(description.labels, axis);
    followBlanks(description);
    // An empty entry says that a label means nothing, so a pick that is taken back must leave none.
    for (const [word, label] of Object.entries(description.labels)) {
      if (!Object.keys(label).length && !first.labels[word]) delete description.labels[word];
    }
    if (NAMES.includes(description.names_are) && description.names_are !== first.names_are) nameItems(description);
    return description;
  }

  // A new role makes what was said of its labels stale, and may open blanks.
  function followRole(labels, axis) {
    const role = roleOf(axis), before = roleOf(axis, first);
    const open = (word) => (labels[word] = { measure: BLANK, ...labels[word] });
    for (const [word, column] of axis.words) {
      if (!isOfFigures(column) && !roleIn(first, "columns", column)) delete labels[word];
    }
    if (role === before) {
      // A bare name stays one of the table's catches. With a measure of its own, it would pass for the only one.
      const areNames = role === "item" && first.names_are && CATCHES.includes(settings.measure);
      for (const word of areNames ? wordsOf(axis) : []) {
        if (!first.labels[word] && CATCHES.includes(labels[word]?.measure)) delete labels[word].measure;
      }
      return;
    }
    if (axis.side === "columns" && !role) open(axis.name);
    for (const word of role ? wordsOf(axis) : []) {
      if (role === "item") open(word);
      else if (role === "unit") labels[word] = { unit: labels[word]?.unit ?? BLANK };
      else put(labels, word, role === "month" && labels[word]?.month && { month: labels[word].month });
    }
  }

  // One answer may fill other blanks, or open one: a weight needs its unit.
  function followBlanks(description) {
    const has = (role) => description.rows[role]?.length || description.columns[role]?.length;
    if (description.year === BLANK && has("year")) delete description.year;
    for (const [word, label] of Object.entries(description.labels)) {
      if (listOf(description, uses, literal(word)) === "ignore") delete description.labels[word];
      else if (label.measure === BLANK && description.measure && description.measure !== first.measure) label.measure = description.measure;
    }
    const labels = Object.values(description.labels), weighed = labels.filter((label) => WEIGHED.includes(label.measure));
    const wasAsked = Object.values(first.labels).some((label) => label.measure === BLANK);
    if (wasAsked && !labels.some((label) => label.measure)) description.measure ??= BLANK;
    if (description.measure === BLANK && weighed.length) delete description.measure;
    if (has("unit") || description.unit) return;
    const isNew = (label, before) => WEIGHED.includes(label.measure) && label.measure !== before?.measure;
    if (isNew(description, first) && !(weighed.length && weighed.every((label) => label.unit))) description.unit = BLANK;
    else for (const [word, label] of Object.entries(description.labels)) if (isNew(label, first.labels[word])) label.unit ??= BLANK;
  }

  // Each item's name becomes one of the kind that is picked. Items that nothing tells apart are named by their labels.
  function nameItems(description) {
    const meaning = (word) => ["measure", "year", "month", ...NAMES].map((field) => description.labels[word][field]).join();
    const groups = new Map(Object.keys(description.labels).map((word) => [meaning(word), []]));
    for (const word in description.labels) groups.get(meaning(word)).push(word);
    for (const alike of groups.values()) {
      for (const word of alike) {
        const label = description.labels[word], kinds = NAMES.filter((kind) => kind in label);
        const name = alike.length > 1 && WEIGHED.includes(label.measure) ? word : label[kinds[0]];
        if (!name || kinds.length > 1) continue;
        delete label[kinds[0]];
        label[description.names_are] = name;
      }
    }
  }

  // A list to pick from, or with no `choices` a box to type in.
  function control(name, choices, get, set) {
    const options = (Array.isArray(choices) ? choices : Object.entries(choices ?? {})).map(([value, words]) => new Option(words, value));
    const element = make(choices ? "select" : "input", { ariaLabel: name }, ...options);
    if (!choices && name.startsWith("Unit")) element.setAttribute("list", "units");
    element.show = () => {
      const value = String(get() ?? "");
      if (choices && ![...element.options].some((option) => option.value === value)) {
        element.prepend(new Option(value === BLANK ? "? choose" : value.replaceAll("_", " "), value));
      }
      if (choices) element.value = value;
      else if (element !== document.activeElement) element.value = value === BLANK ? "" : value;
      element.placeholder = value === BLANK ? "? fill in" : "";
      element.className = value === BLANK ? "blank" : value ? "" : "unset";
    };
    element.oninput = () => {
      set(element.value.trim());
      refreshers.forEach((refresh) => refresh());
    };
    return element;
  }

  function labelControl(word, name) {
    const [title, choices] = FIELDS[name];
    const set = (value) => put((settings.labels[word] ??= {}), name, value || (first.labels[word]?.[name] === BLANK && BLANK));
    const picked = () => (settings.labels[word]?.[name] === BLANK ? "" : settings.labels[word]?.[name]);
    return control(`${title} of ${word}`, choices, () => now.labels[word]?.[name] ?? picked(), set);
  }

  function useControl(word) {
    // A total goes by the name that its label gives, if it gives one.
    const named = () => NAMES.map((kind) => (now.labels[word] ?? first.labels[word])?.[kind]).find(Boolean);
    const names = () => [word, named() ?? word].map(literal);
    return control(`Total or leave out: ${word}`, USES, () => names().map((name) => listOf(settings, uses, name)).find(Boolean), (use) => {
      for (const name of names()) moveTo(settings, uses, name, "");
      moveTo(settings, uses, names()[use === "ignore" ? 0 : 1], use);
    });
  }

  function listWords() {
    now = tidied();
    const shown = new Set(), unshown = (words) => words.filter((word) => !shown.has(word) && shown.add(word));
    const groups = axes.filter((axis) => !["", BLANK, "nothing", "flag"].includes(roleOf(axis)))
      .map((axis) => ({ title: `${axis.title}: ${OF_COLUMNS[roleOf(axis)] ?? roleOf(axis)}`, role: roleOf(axis), words: unshown(wordsOf(axis)) }));
    const blanks = new Set(Object.keys(now.labels).filter((word) => Object.values(now.labels[word]).includes(BLANK)));
    for (const name of listed(now[BLANK])) {
      blanks.add(Object.keys(now.labels).find((word) => Object.values(now.labels[word]).includes(name)) ?? name);
    }
    groups.push({ title: "Other labels", role: "item", words: unshown([...blanks]).slice(0, 100) });
    find(".words").replaceChildren(...groups.filter(({ words }) => words.length).map(({ title, role, words }) => {
      const fields = Object.keys(FIELDS).filter((name) => FIELDS[name][2].includes(role) || words.some((word) => now.labels[word]?.[name]));
      const heads = [...fields.map((name) => FIELDS[name][0]), "Total? Leave out?"].map((head) => make("th", { scope: "col" }, head));
      const rows = words.map((word) => make("tr", {}, make("th", { scope: "row" }, make("bdi", {}, word)),
        ...[...fields.map((name) => labelControl(word, name)), useControl(word)].map((picker) => make("td", {}, picker))));
      return make("details", { open: words.length < 15 || words.some((word) => blanks.has(word)) },
        make("summary", {}, title), make("table", {}, make("tr", { className: "quiet" }, make("td"), ...heads), ...rows));
    }));
  }

  for (const axis of axes) {
    const header = [...section.querySelectorAll(`[data-${axis.side}]`)].find((cell) => cell.dataset[axis.side] === axis.place);
    header?.append(control(axis.title, axis.side === "rows" ? OF_ROWS : OF_COLUMNS, () => roleOf(axis), (role) => {
      moveTo(settings[axis.side], Object.keys(settings[axis.side]), axis.name, role);
      listWords();
    }));
  }
  const hasYears = first.rows.year || first.columns.year;
  for (const [name, title, choices, isShown = true] of [
    ["measure", "Measure", MEASURES],
    ["unit", "Unit (t, kg, 50 kg …)"],
    ["names_are", "Names are of", { "": "–", ...KINDS }],
    ["decimal", "Decimal mark", { "": "–", ".": "point: 1.5", ",": "comma: 1,5" }],
    ["year", "Year, if all are of one", null, !hasYears],
    ["hidden", "Hidden cells", { read: "read them", ignore: "leave out" }, "hidden" in first],
  ]) {
    const picker = control(title, choices, () => now[name], (value) => put(settings, name, value || (first[name] === BLANK && BLANK)));
    if (isShown) find(".whole").append(make("label", {}, title, picker));
  }

  function refresh() {
    (book.tidied ??= {})[form.entry] = now = tidied();
    section.querySelectorAll("select, input").forEach((picker) => picker.show());
    const left = section.querySelectorAll(".blank").length;
    find("[role=status]").textContent = left ? `${left} still to fill in, marked ?` : "";
    section.querySelector("textarea").value = textOf(book);
  }
  find(".copy").onclick = () => {
    find("textarea").select();
    // The newer way needs a permission that a page opened from a file may lack.
    find("[role=status]").textContent = document.execCommand("copy") ? "Copied." : "Press Ctrl+C to copy.";
  };
  section.classList.add("pointing");
  refreshers.push(refresh);
  listWords();
  refresh();
}

for (const section of document.querySelectorAll("[data-form]")) {
  section.querySelector(".start").onclick = () => {
    startCorrecting(section);
    section.querySelector("select").focus();
  };
  if (section.matches(".refused")) startCorrecting(section);
}
