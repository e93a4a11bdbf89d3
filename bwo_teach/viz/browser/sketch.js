// Where layers of points, paths and lines are drawn. film.py makes the data.
import { axis, element, freshPen, line, marker, ticks } from "./canvas.js";
import { unpack } from "./scenes.js";

const SPACE = { left: 34, right: 8, top: 5, bottom: 35 };

export class SketchStage {
  constructor(film, track, redraw) {
    Object.assign(this, { film, track });
    if (film.ground) this.ground = element("img", { src: film.ground, onload: redraw });
    this.canvas = element("canvas", { role: "img" });
    const title = element("div", { className: "bwo-title", textContent: track.label });
    this.node = element("div", { className: "bwo-stage bwo-map" }, title, this.canvas);
  }

  /** The whole region is always in view. */
  windowFor() {
    return (this.window = [0, 0, 1]);
  }

  /** Return the legend: a sample of each layer, with its label. */
  key() {
    return this.film.layers.map((layer) => {
      const icon = element("canvas", { ariaHidden: "true" });
      const pen = freshPen(icon, 20, 20);
      if (layer.marker) marker(pen, layer.marker, 10, 10);
      else
        line(
          pen,
          [
            [0, 10],
            [20, 10],
          ],
          layer.colour,
          2,
          layer.dash,
        );
      return element("span", {}, icon, layer.label);
    });
  }

  draw(_, { generation }, u, window, colour) {
    const { low, high, names, layers } = this.film;
    const side = this.canvas.clientWidth - SPACE.left - SPACE.right;
    if (side <= 0) return;
    const pen = freshPen(this.canvas, this.canvas.clientWidth, side + SPACE.top + SPACE.bottom);
    const area = { ...SPACE, width: side, height: side };
    ["bottom", "left"].forEach((edge, j) => {
      const marks = ticks(low[j], high[j], side).map(({ value, text }) => ({
        at: (value - low[j]) / (high[j] - low[j]),
        text,
      }));
      axis(pen, area, edge, marks, names[j], colour);
    });

    pen.save();
    pen.beginPath();
    pen.rect(SPACE.left, SPACE.top, side, side);
    pen.clip();
    Object.assign(pen, { fillStyle: "#fbfbf8" }).fill(); // the markers need a pale background
    if (this.ground?.complete) pen.drawImage(this.ground, SPACE.left, SPACE.top, side, side);
    const place = (x, y) =>
      Number.isNaN(x + y) ? null : [SPACE.left + side * x, SPACE.top + side * (1 - y)];
    for (const layer of layers)
      drawLayer(pen, layer, Math.min(generation, layer.places.length - 1), place);
    pen.restore();
  }
}

function drawLayer(pen, layer, frame, place) {
  const xy = unpack(layer.places[frame], Float32Array);
  const points = Array.from({ length: xy.length / 2 }, (_, i) => place(xy[2 * i], xy[2 * i + 1]));
  if (layer.kind === "points") {
    for (const [x, y] of points.filter(Boolean)) marker(pen, layer.marker, x, y);
  } else if (layer.kind === "lines") {
    unpack(layer.widths[frame], Float32Array).forEach((width, i) => {
      const ends = points.slice(2 * i, 2 * i + 2).filter(Boolean);
      if (width > 0) line(pen, ends, layer.colour, width, layer.dash);
    });
  } else {
    const pieces = [[]]; // a point that is not a number breaks the path
    for (const point of points) {
      if (point) pieces.at(-1).push(point);
      else pieces.push([]);
    }
    for (const piece of pieces) line(pen, piece, layer.colour, 1.8, layer.dash);
  }
}
