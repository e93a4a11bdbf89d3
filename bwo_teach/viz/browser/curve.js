// The convergence curve: the best value so far, up to the present frame.
import { axis, element, freshPen, line, ticks } from "./canvas.js";
import { frameIndex, number } from "./scenes.js";

const SECOND = "#D98400";

/** Draw the dotted line on which an error of 0 lies. */
function markZero(pen, from, to, colour) {
  line(pen, [from, to], colour, 1, [1, 3]);
  Object.assign(pen, { fillStyle: colour, textAlign: "left", textBaseline: "bottom" });
  pen.fillText("error 0", from[0] + 4, from[1] - 1);
}

export class Curve {
  constructor(film, tracks) {
    Object.assign(this, { tracks, measure: film.measure, isLog: film.minimum !== null });
    this.error = (value) => (this.isLog ? Math.max(value - film.minimum, 0) : value);
    // A logarithmic axis cannot reach an error of 0, so that gets a line of its own below the rest.
    const errors = tracks.flatMap((track) => [...track.best].map(this.error));
    const zero =
      Math.floor(Math.log10(errors.reduce((a, b) => (b > 0 ? Math.min(a, b) : a), 1))) - 1;
    this.zero = this.isLog && errors.includes(0) ? zero : null;
    const height = (value) => (this.isLog ? Math.max(Math.log10(this.error(value)), zero) : value);
    this.series = tracks.map((track) => ({
      best: [...track.best].map(height),
      own: track.fitness
        ? track.frames.map((frame) => height(track.fitness[frame.members[0]]))
        : [],
    }));
    // Where a population can lose its best individual, the population's own best is drawn too.
    this.showsOwn = this.series.some(({ best, own }) => own.some((value, i) => value > best[i]));
    const heights = this.series
      .flatMap(({ best, own }) => [...best, ...own])
      .filter(Number.isFinite);
    let [low, high] = [
      heights.reduce((a, b) => Math.min(a, b), Infinity),
      heights.reduce((a, b) => Math.max(a, b), -Infinity),
    ];
    if (!heights.length) [low, high] = [0, 1];
    const pad = 0.05 * (high - low || Math.abs(low) || 1);
    this.range = this.isLog
      ? [Math.floor(low - 0.02), Math.ceil(high + 0.02)]
      : [low - pad, high + pad];
    this.unit = film.unit ?? "generation";
    this.last = Math.max(1, ...tracks.map((track) => track.frames.at(-1).generation));

    this.canvas = element("canvas", {
      role: "img",
      ariaLabel: "The convergence curve. Its present value is written above it.",
    });
    this.readouts = tracks.map((_, i) =>
      element("span", { className: `bwo-series bwo-series-${i}` }),
    );
    const own = this.showsOwn
      ? [
          element("span", {
            className: "bwo-series bwo-own",
            textContent: "this generation's best",
          }),
        ]
      : [];
    const title = element("div", { className: "bwo-title" }, ...this.readouts, ...own);
    this.node = element("div", { className: "bwo-curve" }, title, this.canvas);
  }

  /** Draw up to `now`, a generation that need not be an integer. */
  draw(now, colour) {
    const [width, height] = [this.canvas.clientWidth, this.canvas.clientHeight];
    if (width < 60) return;
    const pen = freshPen(this.canvas, width, height);
    const area = { left: 34, top: 5, width: width - 42, height: height - 40 };
    const [low, high] = this.range;
    const place = (generation, value) => [
      area.left + (area.width * generation) / this.last,
      area.top + (area.height * (high - value)) / (high - low),
    ];
    const across = ticks(0, this.last, area.width, 1).map(({ value, text }) => ({
      at: value / this.last,
      text,
    }));
    const up = ticks(low, high, area.height, this.isLog ? 1 : 0).map(({ value, text }) => ({
      at: (value - low) / (high - low),
      text: !this.isLog
        ? text
        : Math.abs(value) < 4
          ? String(10 ** value).slice(0, 5)
          : `1e${text}`,
    }));
    pen.globalAlpha = 0.15;
    for (const { at } of up)
      line(
        pen,
        [0, this.last].map((x) => place(x, low + at * (high - low))),
        colour,
      );
    pen.globalAlpha = 1;
    axis(pen, area, "bottom", across, this.unit, colour);
    axis(
      pen,
      area,
      "left",
      up,
      this.measure ?? (this.isLog ? "error of the best so far" : "best value so far"),
      colour,
    );
    line(pen, [place(0, high), place(0, low), place(this.last, low)], colour);

    if (this.zero !== null) markZero(pen, place(0, this.zero), place(this.last, this.zero), colour);

    this.tracks.forEach((track, i) => {
      const index = frameIndex(track, now);
      const upToNow = (values) => {
        const points = values
          .slice(0, index + 1)
          .map((value, k) => [track.frames[k].generation, value]);
        const next = track.frames[index + 1];
        if (next) {
          const [from, value] = points.at(-1);
          points.push([
            now,
            value + ((values[index + 1] - value) * (now - from)) / (next.generation - from),
          ]);
        }
        return points.filter((point) => Number.isFinite(point[1])).map((point) => place(...point));
      };
      const [shade, best] = [i ? SECOND : colour, upToNow(this.series[i].best)];
      if (this.showsOwn) line(pen, upToNow(this.series[i].own), shade, 1, [1, 3]);
      line(pen, best, shade, 2.2, i ? [6, 3] : []);
      for (const [x, y] of best.slice(-1))
        line(
          pen,
          [
            [x, y - 6],
            [x, y + 6],
          ],
          shade,
          2.2,
        );
      const value = number(this.error(track.best[index]), this.isLog ? 3 : 6);
      // Of two, the value comes first, because a long label is cut short.
      const text =
        this.tracks.length > 1
          ? `${value} · ${track.label}`
          : `${this.measure ?? (this.isLog ? "error" : "best")}: ${value}`;
      if (this.readouts[i].textContent !== text) this.readouts[i].textContent = text;
    });
  }
}
