// What the dashboard and the report share. Names come from users, so they reach the page as text
// nodes only.
"use strict";

const MOST_CHOSEN = 8;

const byId = (id) => document.getElementById(id);
const colour = (name) => getComputedStyle(document.body).getPropertyValue(`--${name}`);
const whole = (n) => n.toLocaleString("en");
const count = (n, noun) => `${whole(n)} ${noun}${n === 1 ? "" : "s"}`;
const utc = (ms) => new Date(ms).toISOString().replace("T", " ").replace(/(\.000)?Z/, " UTC");

function element(tag, className, ...children) {
  const made = document.createElement(tag);
  made.className = className;
  made.append(...children);
  return made;
}

function number(value, digits = 4) {
  if (typeof value !== "number") return "–";
  const size = Math.abs(value);
  const plain = size === 0 || (size >= 1e-3 && size < 1e7);
  return plain ? String(Number(value.toPrecision(digits))) : Number(value.toPrecision(digits)).toExponential();
}

function some(names, most) {
  const rest = names.length - most;
  return names.slice(0, most).join(", ") + (rest > 0 ? ` and ${whole(rest)} more` : "");
}

function showTile(id, value, note, tone = "") {
  byId(id).replaceChildren(element("strong", tone, value), element("small", "", note));
}

function showTable(id, head, rows, ifEmpty, most = 6) {
  const line = (tag, cells) => element("tr", "", ...cells.map((cell) => element(tag, "", cell)));
  const lines = rows.slice(0, most).map((row) => line("td", row));
  byId(id).replaceChildren(
    rows.length ? element("table", "", line("th", head), ...lines) : element("p", "soft", ifEmpty),
    rows.length > most ? element("p", "soft", `and ${whole(rows.length - most)} more`) : "",
  );
}

const noted = (text, note, tone = "") => element("span", tone, text, element("small", "", note));

/** A line chart over time that follows its container's width. */
class Chart {
  constructor(id, { height = 200, log = false, legend = true } = {}) {
    Object.assign(this, { box: byId(id), height, log, legend, labels: null, plot: null });
    new ResizeObserver(() => this.plot?.setSize(this.size())).observe(this.box);
  }

  size() {
    return { width: this.box.clientWidth, height: this.height };
  }

  /** Each line is {label, values, colour, width}. A null is a gap. */
  show(timesMs, lines) {
    const drawable = (value) => (typeof value === "number" && !(this.log && value <= 0) ? value : null);
    const data = [timesMs, ...lines.map((line) => line.values.map(drawable))];
    const labels = JSON.stringify(lines.map((line) => line.label));
    if (labels === this.labels) {
      this.plot.setData(data);
    } else {
      this.labels = labels;
      this.plot?.destroy();
      this.plot = new uPlot(this.options(lines), data, this.box);
    }
  }

  options(lines) {
    const grid = { stroke: () => colour("line"), width: 1 };
    const axis = { stroke: () => colour("soft"), grid, ticks: { show: false }, font: "11px system-ui" };
    const powers = { splits: (plot, index, low, high) => Chart.powers(low, high), filter: (plot, all) => all };
    const label = (value) => (this.log ? value.toExponential(0) : number(value, 9));
    const widest = (plot, labels) => 18 + 6.5 * Math.max(3, ...(labels ?? []).map((text) => text.length));
    return {
      ...this.size(),
      ms: 1,
      tzDate: (ms) => uPlot.tzDate(new Date(ms), "Etc/UTC"),
      legend: { show: this.legend },
      scales: { y: this.log ? { distr: 3 } : {} },
      axes: [
        { ...axis, size: 24, space: 90, values: (plot, all, index, space, gap) => all.map((ms) => Chart.tick(ms, gap)) },
        { ...axis, ...(this.log ? powers : {}), size: widest, values: (plot, all) => all.map(label) },
      ],
      series: [
        { label: "time", value: (plot, ms) => (ms === null ? "" : utc(ms)) },
        ...lines.map((line) => ({
          label: line.label,
          stroke: () => colour(line.colour),
          width: line.width ?? 1.6,
          value: (plot, value) => (value === null ? "" : number(value, 6)),
        })),
      ],
    };
  }

  static powers(low, high) {
    const [first, last] = [Math.ceil(Math.log10(low) - 1e-9), Math.floor(Math.log10(high) + 1e-9)];
    const stride = Math.ceil((last - first + 1) / 6);
    const all = [];
    for (let power = last; power >= first && Number.isFinite(stride); power -= stride) all.unshift(10 ** power);
    return all;
  }

  static tick(ms, gapMs) {
    const iso = new Date(ms).toISOString().replace("T", " ");
    if (gapMs >= 86400e3) return iso.slice(0, 10);
    if (gapMs >= 3600e3) return iso.slice(5, 16);
    return iso.slice(11, gapMs >= 60e3 ? 16 : gapMs >= 1e3 ? 19 : 23);
  }
}

/** Picks a few of any number of unknowns, and keeps the choice in the page's address. */
class Chooser {
  constructor(unknowns, onChange) {
    Object.assign(this, { unknowns, onChange });
    const saved = new URLSearchParams(location.hash.slice(1)).getAll("unknown");
    const known = saved.map((name) => unknowns.indexOf(name)).filter((index) => index >= 0);
    this.chosen = known.length ? [...new Set(known)].slice(0, MOST_CHOSEN) : [...unknowns.keys()].slice(0, 4);
    const input = byId("search");
    byId("names").replaceChildren(...unknowns.map((name) => new Option("", name)));
    input.addEventListener("change", () => {
      const index = unknowns.indexOf(input.value);
      if (index < 0) return;
      input.value = "";
      this.choose([...this.chosen.filter((other) => other !== index), index].slice(-MOST_CHOSEN));
    });
    this.draw();
  }

  choose(chosen) {
    this.chosen = chosen;
    const address = new URLSearchParams(chosen.map((index) => ["unknown", this.unknowns[index]]));
    history.replaceState(null, "", `#${address}`);
    this.draw();
    this.onChange();
  }

  draw() {
    const chips = this.chosen.map((index, place) => {
      const dot = element("i", "");
      dot.style.background = `var(--series-${place})`;
      const chip = element("button", "", dot, this.unknowns[index], element("span", ""));
      chip.title = "Remove from the chart";
      chip.onclick = () => this.choose(this.chosen.filter((other) => other !== index));
      return chip;
    });
    byId("chosen").replaceChildren(...chips);
  }

  note(place, text) {
    byId("chosen").children[place].lastChild.textContent = text;
  }

  lines(valuesAt) {
    return this.chosen.map((index, place) => ({
      label: this.unknowns[index],
      colour: `series-${place}`,
      values: valuesAt(place, index),
    }));
  }
}
