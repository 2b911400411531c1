// Long tables sort and filter, and charts tell their values. The page is whole without this.
(() => {
  const words = JSON.parse(document.currentScript.dataset.words);
  const [, groupMark, decimalMark] = words.sample.match(/^1(\D?)234(\D)5$/);
  const LONG = 8; // rows

  const make = (tag, properties) => Object.assign(document.createElement(tag), properties);

  const written = (value) =>
    value
      .toLocaleString("en", { maximumSignificantDigits: 5 })
      .replace(/[,.-]/g, (mark) => ({ ",": groupMark, ".": decimalMark, "-": "−" })[mark]);

  // A date or a figure sorts as a number; a dash or a blank, last.
  function keyOf(text) {
    const date = text.match(/^(\d\d?)[\s.]([^\s\d]+|\d\d)[\s.](\d{4})/);
    if (date) {
      const month = words.months.indexOf(date[2]) + 1 || Number(date[2]);
      if (month) return date[3] * 10000 + month * 100 + Number(date[1]);
    }
    const bare = text.replaceAll(groupMark, "").replace(decimalMark, ".").replace("−", "-");
    const figure = bare.match(/^<?([-+]?\d+(?:\.\d+)?)(?:×10([⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+))?(?:[%*]*$|\s[A-Z]{3}$)/);
    if (!figure) return text === "" || text === "–" ? null : text;
    const power = [...(figure[2] ?? "⁰")].map((mark) => "-0123456789"["⁻⁰¹²³⁴⁵⁶⁷⁸⁹".indexOf(mark)]);
    return Number(`${figure[1]}e${power.join("")}`) * (bare[0] === "<" ? 0.999 : 1);
  }

  function compare(a, b, way) {
    if (a === null || b === null) return (a === null) - (b === null);
    if (typeof a !== typeof b) return typeof a === "number" ? -1 : 1;
    const options = { numeric: true };
    return way * (typeof a === "number" ? a - b : a.localeCompare(b, document.documentElement.lang, options));
  }

  function cellAt(row, column) {
    let reached = 0;
    return [...row.cells].find((cell) => (reached += cell.colSpan) > column);
  }

  // The lowest heading of each column, which may span rows.
  function headings(table) {
    const lowest = [];
    const takenUntil = [];
    [...table.tHead.rows].forEach((row, level) => {
      let column = 0;
      for (const cell of row.cells) {
        while (takenUntil[column] > level) column++;
        for (let step = 0; step < cell.colSpan; step++, column++) {
          takenUntil[column] = level + cell.rowSpan;
          lowest[column] = cell;
        }
      }
    });
    return lowest;
  }

  // Rows move only among their neighbours: a subtotal or a group's heading keeps its place.
  function runsOf(table) {
    const runs = [];
    for (const body of table.tBodies) {
      runs.push([]);
      for (const row of body.rows) {
        if (row.matches(".total, .group, .sum")) runs.push([]);
        else if (row.matches(".remark")) runs.at(-1).at(-1)?.push(row);
        else runs.at(-1).push([row]);
      }
    }
    return runs.filter((run) => run.length);
  }

  function sortable(table, runs) {
    const heads = headings(table);
    const ends = runs.map((run) => {
      const end = document.createComment("");
      run.at(-1).at(-1).after(end);
      return end;
    });
    heads.forEach((head, column) => {
      if (head.colSpan > 1 || !head.textContent.trim()) return;
      const button = make("button", { type: "button", className: "sort" });
      button.append(...head.childNodes);
      head.append(button);
      button.addEventListener("click", () => {
        const order = { null: "ascending", ascending: "descending" }[head.getAttribute("aria-sort")];
        heads.forEach((other) => other.removeAttribute("aria-sort"));
        if (order) head.setAttribute("aria-sort", order);
        const key = ([row]) => keyOf(cellAt(row, column)?.textContent.trim() ?? "");
        const way = order === "ascending" ? 1 : -1;
        runs.forEach((run, at) => {
          const sorted = order ? [...run].sort((a, b) => compare(key(a), key(b), way)) : run;
          ends[at].before(...sorted.flat());
        });
      });
    });
  }

  function filterable(table, items) {
    const input = make("input", { type: "search", placeholder: words.filter, ariaLabel: words.filter });
    const count = make("output");
    const bar = make("div", { className: "filter" });
    bar.append(input, count);
    table.parentElement.before(bar);
    const plain = (text) => text.replace(/\s+/g, " ").toLocaleLowerCase(document.documentElement.lang);
    input.addEventListener("input", () => {
      const wanted = plain(input.value).trim();
      for (const rows of items) {
        const found = rows.some((row) => plain(row.textContent).includes(wanted));
        rows.forEach((row) => row.classList.toggle("filtered", !found));
      }
      const shown = items.filter(([row]) => !row.matches(".filtered")).length;
      count.value = wanted ? words.shown.replace("{0}", shown).replace("{1}", items.length) : "";
    });
  }

  for (const table of document.querySelectorAll(".scroll > table:not(.matrix, .ordered)")) {
    const runs = runsOf(table);
    if (!table.tHead || runs.flat().length < LONG) continue;
    sortable(table, runs);
    filterable(table, runs.flat());
  }

  const tip = make("div", { className: "tip", role: "status", hidden: true });
  const guide = make("div", { className: "guide", hidden: true });
  document.querySelector("main").append(tip, guide);
  const hide = () => (tip.hidden = guide.hidden = true);

  function tell(image, panel, at) {
    const name = panel.names[at];
    const lines = panel.series
      .filter(([, values]) => values[at] !== null)
      .map(([label, values]) => make("div", { textContent: `${label && `${label}: `}${written(values[at])}` }));
    const title = make("strong", { textContent: typeof name === "number" ? written(name) : name });
    tip.replaceChildren(title, ...lines, make("small", { textContent: panel.unit }));
    tip.hidden = guide.hidden = false;

    const frame = image.getBoundingClientRect();
    const [x0, y0, x1, y1] = panel.box;
    const place = panel.at[at];
    const [left, top, width, height] = panel.down ? [x0, place, x1 - x0, 0] : [place, y0, 0, y1 - y0];
    const x = frame.left + left * frame.width;
    const y = scrollY + frame.top + top * frame.height;
    guide.style.cssText = `left: ${scrollX + x}px; top: ${y}px; width: ${width * frame.width}px; height: ${height * frame.height}px`;
    const room = document.documentElement.clientWidth - tip.offsetWidth - 8;
    const beside = x + 10 <= room ? x + 10 : Math.max(x - tip.offsetWidth - 10, 0);
    tip.style.cssText = `left: ${scrollX + beside}px; top: ${y + 8}px`;
  }

  for (const image of document.querySelectorAll("img[data-values]")) {
    const panels = JSON.parse(image.dataset.values);
    const stops = panels.flatMap((panel) => panel.at.map((_, at) => [panel, at]));
    if (!stops.length) continue;
    let stop = -1;
    const point = (event) => {
      const frame = image.getBoundingClientRect();
      const [x, y] = [(event.clientX - frame.left) / frame.width, (event.clientY - frame.top) / frame.height];
      const panel = panels.find(({ box }) => box[0] <= x && x <= box[2]);
      if (!panel) return hide();
      const distances = panel.at.map((place) => Math.abs(place - (panel.down ? y : x)));
      tell(image, panel, distances.indexOf(Math.min(...distances)));
    };
    image.tabIndex = 0;
    image.addEventListener("pointermove", point);
    image.addEventListener("pointerdown", point);
    image.addEventListener("pointerleave", (event) => event.pointerType === "mouse" && hide());
    image.addEventListener("blur", hide);
    image.addEventListener("keydown", (event) => {
      const step = { ArrowRight: 1, ArrowLeft: -1 }[event.key];
      if (event.key === "Escape") hide();
      if (!step) return;
      event.preventDefault();
      stop = stop < 0 && step < 0 ? stops.length - 1 : (stop + step + stops.length) % stops.length;
      tell(image, ...stops[stop]);
    });
  }
})();
