// Where a route is drawn: the best tour so far, on a map of the cities.
import { element, freshPen, line } from "./canvas.js";

const NEW_EDGE = "#D55E00";
const EDGE = 8;

export class TourStage {
  constructor(film, track) {
    Object.assign(this, { places: film.places, track });
    const [xs, ys] = [0, 1].map((j) => film.places.map((place) => place[j]));
    [this.left, this.top] = [Math.min(...xs), Math.max(...ys)];
    this.size = [Math.max(...xs) - this.left, this.top - Math.min(...ys)];
    this.canvas = element("canvas", { role: "img" });
    const title = element("div", { className: "bwo-title", textContent: track.label });
    this.node = element("div", { className: "bwo-stage bwo-map" }, title, this.canvas);
  }

  /** The whole map is always in view. */
  windowFor() {
    return (this.window = [0, 0, 1]);
  }

  /** Return a tour's edges, each under a name that is the same in both directions. */
  edges(id) {
    const n = this.places.length;
    const tour = [...this.track.points.subarray(id * n, id * n + n)];
    const pairs = tour.map((place, i) => [place, tour[(i + 1) % n]].sort((a, b) => a - b));
    return new Map(pairs.map((pair) => [String(pair), pair]));
  }

  draw(before, scene, u, _, colour) {
    const width = this.canvas.clientWidth;
    if (width <= 2 * EDGE) return;
    const scale = (width - 2 * EDGE) / (Math.max(...this.size) || 1);
    const pen = freshPen(this.canvas, width, scale * this.size[1] + 2 * EDGE);
    const spots = this.places.map(([x, y]) => [
      EDGE + scale * (x - this.left),
      EDGE + scale * (this.top - y),
    ]);
    const [shown, now] = [this.edges(before.best), this.edges(scene.best)];
    const earlier = this.edges(this.track.frames[Math.max(0, scene.index - 1)].members[0]);
    for (const [name, ends] of new Map([...shown, ...now])) {
      const isNew = now.has(name) && !earlier.has(name);
      pen.globalAlpha = !now.has(name) ? 1 - u : shown.has(name) ? 1 : u;
      line(
        pen,
        ends.map((place) => spots[place]),
        isNew ? NEW_EDGE : colour,
        isNew ? 3 : 1.2,
      );
    }
    Object.assign(pen, { globalAlpha: 1, fillStyle: colour });
    for (const [x, y] of spots) pen.fillRect(x - 2, y - 2, 4, 4);
  }
}
