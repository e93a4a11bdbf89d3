// What a learner's code prints and displays: text, films, tables and convergence curves.
import { axis, element, freshPen, line, ticks, watch } from "../../bwo_teach/viz/browser/canvas.js";
import { Player } from "../../bwo_teach/viz/browser/player.js";

// Okabe and Ito's colours, each with a dash of its own.
const PENS = [
  ["#0072B2", []],
  ["#D55E00", [7, 3]],
  ["#009E73", [2, 3]],
  ["#CC79A7", [9, 3, 2, 3]],
  ["#E69F00", [14, 4]],
  ["#56B4E9", [4, 4]],
];

export class Output {
  node = element("div", { className: "bwo-output" });

  clear() {
    this.node.replaceChildren();
  }

  add({ printed, film, alt, table, curves }) {
    if (printed) this.print(printed);
    if (film) new Player(this.node.appendChild(element("div")), alt).load(JSON.parse(film));
    if (table) this.node.append(tableOf(table));
    if (curves) this.node.append(chartOf(curves));
  }

  /** Sentences are wrapped. A line with columns in it, which has two spaces in a row, is not. */
  print(text) {
    if (!this.node.lastChild?.contains(this.lines ?? null)) {
      this.lines = element("pre", { className: "bwo-printed", tabIndex: 0 }, element("div"));
      this.node.append(
        element(
          "div",
          {},
          noteIfWide(this.lines, "Scroll sideways to see all of this."),
          this.lines,
        ),
      );
    }
    for (const [i, part] of text.split("\n").entries()) {
      if (i) this.lines.append(element("div"));
      const last = this.lines.lastChild;
      last.append(...withLinks(part));
      last.classList.toggle("bwo-columns", /\S {2}/.test(last.textContent));
    }
  }
}

/** Turn [words](13_genetic_algorithm.html#variation) into a link. Only a lesson can be its target. */
function withLinks(text) {
  const found = text.match(/^(.*)\[([^[\]]+)\]\((\w+\.html#[\w-]+)\)(.*)$/);
  if (!found) return [text];
  const [, before, textContent, page, after] = found;
  const link = element("a", { textContent, href: `../notebooks/${page}`, target: "_blank" });
  return [before, link, after];
}

/** Return a note that shows while the frame's content is wider than the frame. A phone has no scroll bar. */
export function noteIfWide(frame, textContent) {
  const note = element("p", { className: "bwo-wide", textContent });
  new ResizeObserver(() => (note.hidden = frame.scrollWidth <= frame.clientWidth + 1)).observe(
    frame,
  );
  return note;
}

function tableOf({ title, header, rows }) {
  const row = (cells, tag) =>
    element("tr", {}, ...cells.map((textContent, i) => element(i ? tag : "th", { textContent })));
  const table = element(
    "table",
    { ariaLabel: title },
    element("thead", {}, row(header, "th")),
    element("tbody", {}, ...rows.map((cells) => row(cells, "td"))),
  );
  const frame = element("div", { className: "bwo-table", tabIndex: 0 }, table);
  const note = noteIfWide(frame, "Scroll this table sideways to see all of it.");
  return element(
    "div",
    {},
    element("p", { className: "bwo-heading", textContent: title }),
    note,
    frame,
  );
}

/** Each row of a series holds a number of evaluations, and the lower quartile, median and upper quartile. */
function chartOf({ title, isLog, series }) {
  const heading = `${title}: the median of the runs, and their interquartile range.`;
  const canvas = element("canvas", {
    className: "bwo-chart",
    role: "img",
    ariaLabel: `Convergence curves on ${heading}`,
  });
  const key = series.map(({ label }, i) => {
    const [icon, [colour, dash]] = [
      element("canvas", { ariaHidden: "true" }),
      PENS[i % PENS.length],
    ];
    line(
      freshPen(icon, 34, 12),
      [
        [0, 6],
        [34, 6],
      ],
      colour,
      2.2,
      dash,
    );
    return element("span", {}, icon, label);
  });
  const rows = series.flatMap((one) => one.rows);
  const [least, most] = rows.length
    ? [Math.min(...rows.map((row) => row[1])), Math.max(...rows.map((row) => row[3]))]
    : [0, 1];
  const pad = 0.05 * (most - least || Math.abs(least) || 1);
  const [low, high] = isLog
    ? [Math.floor(least - 0.02), Math.ceil(most + 0.02)]
    : [least - pad, most + pad];
  const last = Math.max(1, ...rows.map((row) => row[0]));

  watch(canvas, () => {
    const [width, height, ink] = [
      canvas.clientWidth,
      canvas.clientHeight,
      getComputedStyle(canvas).color,
    ];
    if (width < 60) return;
    const pen = freshPen(canvas, width, height);
    const area = { left: 34, top: 5, width: width - 42, height: height - 40 };
    const place = (x, y) => [
      area.left + (area.width * x) / last,
      area.top + (area.height * (high - y)) / (high - low),
    ];
    series.forEach(({ rows: own }, i) => {
      const [colour, dash] = PENS[i % PENS.length];
      const edge = (column) =>
        own.flatMap((row, k) => [row, own[k + 1] ?? row].map(([x]) => place(x, row[column])));
      pen.beginPath();
      for (const point of [...edge(1), ...edge(3).reverse()]) pen.lineTo(...point);
      Object.assign(pen, { fillStyle: `${colour}30` }).fill();
      line(pen, edge(2), colour, 2.2, dash);
    });
    const across = ticks(0, last, area.width, 1).map(({ value, text }) => ({
      at: value / last,
      text,
    }));
    const up = ticks(low, high, area.height, isLog ? 1 : 0).map(({ value, text }) => ({
      at: (value - low) / (high - low),
      text: isLog ? `1e${text}` : text,
    }));
    axis(pen, area, "bottom", across, "evaluations", ink);
    axis(pen, area, "left", up, isLog ? "error of the best so far" : "best value so far", ink);
    line(pen, [place(0, high), place(0, low), place(last, low)], ink);
  });
  return element(
    "div",
    {},
    element("p", { className: "bwo-heading", textContent: heading }),
    canvas,
    element("div", { className: "bwo-legend" }, ...key),
  );
}
