// The interactive front. Text from the study only ever enters the page as textContent.
"use strict";
for (const root of document.querySelectorAll(".explorer")) {
  const data = JSON.parse(root.querySelector("script").textContent);
  const part = (name) => root.querySelector(`.${name}`);
  const column = (name) => data.columns.find((each) => each.name === name);
  const isText = (each) => each.values.some((value) => typeof value === "string");
  const rows = data.columns[0].values.map((_, row) => row);
  const marks = column("marks")?.values ?? [];
  const varied = data.columns.filter((each) => each.name !== "marks" && new Set(each.values).size > 1);
  const offered = data.columns.filter((each) => varied.includes(each) || [data.across, data.up, data.colour].includes(each.name));
  const KINDS = ["#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00", "#F0E442", "#333333"];
  const VIRIDIS = [[68, 1, 84], [59, 82, 139], [33, 145, 140], [94, 201, 98], [253, 231, 37]];
  const given = new Map(Object.entries(data.colours).filter(([, tone]) => /^#[0-9a-f]{6}$/i.test(tone)));
  const LINE = 18; // the height of a line of text
  const plot = part("plot"), tip = part("tip");
  let dots = [], kept = rows;

  function add(parent, tag, attributes = {}, text = "") {
    const child = parent.appendChild(document.createElementNS(parent.namespaceURI, tag));
    for (const [name, value] of Object.entries(attributes)) child.setAttribute(name, value);
    child.textContent = text;
    return child;
  }

  function written(value, digits = 4) {
    if (typeof value !== "number") return value ?? "none";
    if (value !== 0 && Math.abs(value) < 1e-4) return value.toExponential(2);
    return value.toLocaleString("en-US", Math.abs(value) < 10 ** digits ? { maximumSignificantDigits: digits } : { maximumFractionDigits: 0 });
  }

  // From a column to its ends, its ticks and the place of a value between 0 and 1.
  function scale(each, margin, count, extras = []) {
    if (isText(each)) {
      const ticks = [...new Set(each.values)];
      return { ticks, place: (value) => (ticks.indexOf(value) + 0.5) / ticks.length };
    }
    const values = [...each.values, ...extras].filter((value) => value !== null);
    const least = values.reduce((a, b) => Math.min(a, b), values[0] ?? 0), most = values.reduce((a, b) => Math.max(a, b), least);
    const room = most > least ? margin * (most - least) : Math.abs(least) / 10 || 1;
    const low = least - room, span = most + room - low, decade = 10 ** Math.floor(Math.log10(span / count));
    const step = [1, 2, 5, 10].map((factor) => factor * decade).find((size) => span / size <= count);
    const ticks = Array.from({ length: count + 1 }, (_, index) => (Math.ceil(low / step) + index) * step + 0);
    return { least, most, ticks: ticks.filter((tick) => tick <= low + span), place: (value) => (value - low) / span };
  }

  function shade(share) {
    const at = Math.min(Math.floor(share * 4), 3), beyond = share * 4 - at;
    return `rgb(${VIRIDIS[at].map((value, index) => Math.round(value + beyond * (VIRIDIS[at + 1][index] - value)))})`;
  }

  function toneOf(value, tones) {
    if (value === null) return "#999";
    if (typeof value === "number") return shade(tones.place(value));
    if (given.has(value)) return given.get(value);
    // Other values take the colours that are left.
    const taken = tones.ticks.map((tick) => given.get(tick)?.toUpperCase());
    const free = KINDS.filter((tone) => !taken.includes(tone));
    return free[tones.ticks.filter((tick) => !given.has(tick)).indexOf(value) % free.length] ?? "#999";
  }

  // Each swatch stands before its name, and the two stay on one line.
  function drawKey(each, tones) {
    const key = part("key");
    const entry = (look, text) => {
      const span = add(key, "span");
      add(span, "i", look);
      span.append(text);
    };
    key.replaceChildren();
    if (isText(each)) {
      for (const name of tones.ticks) entry({ style: `background:${toneOf(name, tones)}` }, name || "none");
    } else {
      add(key, "span", {}, each.label);
      const ramp = add(key, "span", {}, written(tones.least));
      add(ramp, "i", { class: "ramp", style: `background:linear-gradient(to right,${VIRIDIS.map((tone) => `rgb(${tone})`)})` });
      ramp.append(written(tones.most));
    }
    if (marks.some(Boolean)) entry({ class: "ring" }, "recommended");
  }

  function lengthOf(text) {
    const trial = add(plot, "text", {}, text), length = trial.getComputedTextLength();
    trial.remove();
    return length;
  }

  function wrapped(text, room) {
    const lines = [];
    for (const word of text.split(" ")) {
      const longer = `${lines.at(-1)} ${word}`;
      if (lines.length && lengthOf(longer) <= room) lines[lines.length - 1] = longer;
      else lines.push(word);
    }
    return lines;
  }

  // The texts of an axis's ticks. Millions are written short, unless two ticks would then read alike.
  function tickTexts(ticks) {
    const full = ticks.map((tick) => written(tick, 6));
    if (!ticks.some((tick) => typeof tick === "number" && Math.abs(tick) >= 1e6)) return full;
    const short = ticks.map((tick) => tick.toLocaleString("en-US", { notation: "compact", maximumSignificantDigits: 6 }));
    return new Set(short).size === ticks.length ? short : full;
  }

  // A label beside a point, on the side where it fits.
  function labelAt(across, up, text, width) {
    const length = lengthOf(text), fits = across + 9 + length <= width;
    add(plot, "text", { class: "label", x: fits ? across + 9 : Math.max(across - 9 - length, 0), y: up }, text);
  }

  function isWithin(row) {
    return [...part("limits").children].every((limit) => {
      const value = column(limit.querySelector("select").value).values[row];
      const [low, high] = [...limit.querySelectorAll("input")].map((input) => input.valueAsNumber);
      return value === null ? isNaN(low) && isNaN(high) : !(value < low || value > high);
    });
  }

  function draw() {
    const [across, up, colour] = ["across", "up", "colour"].map((name) => column(part(name).value));
    const width = Math.max(plot.clientWidth, 280), height = Math.min(460, width);
    const other = [across, up].map((each) => data.beside?.[1][each.name]), hasOther = !other.includes(undefined);
    const asked = data.asked?.[1][across.name] ?? null;
    const xs = scale(across, 0.04, Math.max(Math.floor(width / 90), 5), [asked, hasOther ? other[0] : null]);
    const ys = scale(up, 0.04, 8, [hasOther ? other[1] : null]), tones = scale(colour, 0, 1);
    plot.replaceChildren();
    plot.setAttribute("height", height);

    // The margins are measured from the texts, so that no number can run into a title.
    const acrossTexts = tickTexts(xs.ticks), upTexts = tickTexts(ys.ticks);
    const widest = (texts) => Math.max(0, ...texts.map(lengthOf));
    const upTitle = wrapped(up.label, height - 70);
    const left = LINE * upTitle.length + widest(upTexts) + 16, right = Math.max(14, widest(acrossTexts) / 2);
    const acrossTitle = wrapped(across.label, width - left);
    const x = (value) => left + xs.place(value) * (width - left - right);
    // Where ticks are too close for their texts, some numbers are left out, and names take turns on several lines.
    const spacing = xs.ticks.length > 1 ? x(xs.ticks[1]) - x(xs.ticks[0]) : width;
    const every = Math.ceil((widest(acrossTexts) + 8) / spacing);
    const tickLines = isText(across) ? Math.min(every, xs.ticks.length, 6) : 1;
    const foot = 10 + LINE * (tickLines + acrossTitle.length);
    const y = (value) => 8 + (1 - ys.place(value)) * (height - foot - 8);
    xs.ticks.forEach((tick, index) => {
      add(plot, "line", { x1: x(tick), x2: x(tick), y1: 8, y2: height - foot });
      const line = index % every;
      if (line < tickLines) add(plot, "text", { class: "tick", x: x(tick), y: height - foot + LINE * (line + 1), "text-anchor": "middle" }, acrossTexts[index]);
    });
    ys.ticks.forEach((tick, index) => {
      add(plot, "line", { x1: left, x2: width - right, y1: y(tick), y2: y(tick) });
      add(plot, "text", { class: "tick", x: left - 6, y: Math.min(y(tick) + 4, height - foot), "text-anchor": "end" }, upTexts[index]);
    });
    acrossTitle.forEach((line, index) => {
      add(plot, "text", { class: "title", x: (left + width) / 2, y: height - foot + 2 + LINE * (tickLines + index + 1), "text-anchor": "middle" }, line);
    });
    upTitle.forEach((line, index) => {
      add(plot, "text", { class: "title", transform: `translate(${14 + LINE * index},${(height - foot) / 2}) rotate(-90)`, "text-anchor": "middle" }, line);
    });
    if (asked !== null) add(plot, "line", { class: "asked", x1: x(asked), x2: x(asked), y1: 8, y2: height - foot });
    kept = rows.filter(isWithin);
    const chosen = new Set(kept), rank = (row) => 2 * chosen.has(row) + Boolean(marks[row]);
    dots = [];
    for (const row of rows.filter((each) => across.values[each] !== null && up.values[each] !== null).sort((a, b) => rank(a) - rank(b))) {
      const dot = { row, cx: x(across.values[row]), cy: y(up.values[row]) };
      const tone = toneOf(colour.values[row], tones);
      const kind = chosen.has(row) ? `kept${marks[row] ? " marked" : ""}` : "filtered";
      add(plot, "circle", { cx: dot.cx, cy: dot.cy, r: marks[row] ? 7 : 3, fill: tone, class: kind });
      if (chosen.has(row)) dots.push(dot);
    }
    if (asked !== null) labelAt(x(asked), 22, data.asked[0], width);
    if (hasOther) {
      add(plot, "text", { x: x(other[0]), y: y(other[1]) + 5, "text-anchor": "middle" }, "✕");
      labelAt(x(other[0]), y(other[1]) + 5, data.beside[0], width);
    }
    drawKey(colour, tones);
    part("count").textContent = `${written(kept.length)} of ${written(rows.length)} designs`;
    tip.hidden = true;
  }

  function hover(event) {
    const box = plot.getBoundingClientRect();
    const away = (dot) => Math.hypot(dot.cx + box.left - event.clientX, dot.cy + box.top - event.clientY) - (marks[dot.row] ? 7 : 0);
    const near = dots.reduce((best, dot) => (away(dot) < away(best) ? dot : best), dots[0]);
    tip.hidden = !near || away(near) > 24;
    if (tip.hidden) return;
    tip.replaceChildren();
    for (const each of [...new Set([...data.told, part("across").value, part("up").value, part("colour").value])].map(column)) {
      const value = each.values[near.row];
      if (value !== "" && value !== null) add(tip, each.name === "marks" ? "strong" : "div", {}, each.name === "marks" ? value : `${each.label}: ${written(value)}`);
    }
    tip.style.left = `${Math.max(0, Math.min(near.cx + 14, box.width - tip.offsetWidth))}px`;
    tip.style.top = `${near.cy > tip.offsetHeight + 14 ? near.cy - tip.offsetHeight - 14 : near.cy + 14}px`;
  }

  function fill(select, among, name) {
    for (const each of among) add(select, "option", { value: each.name }, each.label);
    select.value = among.some((each) => each.name === name) ? name : among[0]?.name;
  }

  function addLimit(name) {
    const numeric = offered.filter((each) => !isText(each)), limit = add(part("limits"), "div");
    fill(add(limit, "select", { "aria-label": "Limit on" }), numeric, name);
    for (const end of ["at least", "at most"]) add(limit, "input", { type: "number", step: "any", placeholder: end, "aria-label": end });
  }

  function download() {
    // A spreadsheet would run text that starts like a formula.
    const cell = (value) => (typeof value === "string" ? `"${value.replace(/^\s*[=+@-]/, "'$&").replaceAll('"', '""')}"` : (value ?? ""));
    const lines = [data.columns.map((each) => each.name), ...kept.map((row) => data.columns.map((each) => each.values[row]))];
    const text = lines.map((line) => `${line.map(cell).join(",")}\n`).join("");
    const link = add(root, "a", { download: "front.csv", href: URL.createObjectURL(new Blob([text], { type: "text/csv" })) });
    link.click();
    link.remove();
  }

  for (const name of ["across", "up", "colour"]) fill(part(name), offered, data[name]);
  [data.across, data.up].forEach(addLimit);
  root.addEventListener("input", draw);
  root.addEventListener("change", draw);
  part("more").addEventListener("click", () => addLimit(data.colour));
  part("download").addEventListener("click", download);
  plot.addEventListener("pointermove", hover);
  plot.addEventListener("pointerdown", hover);
  plot.addEventListener("mouseleave", () => (tip.hidden = true));
  window.addEventListener("resize", draw);
  root.hidden = false;
  root.parentElement.classList.add("explored");
  draw();
}
