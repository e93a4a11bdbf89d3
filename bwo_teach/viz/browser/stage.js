// Where the population is drawn: a map for two variables, and parallel coordinates for any others.
import { axis, badge, element, freshPen, INK, line, marker, tabFor, ticks } from "./canvas.js";
import { between, describe, letter, roleName, share } from "./scenes.js";

const MARGIN = { left: 34, right: 5, top: 5, bottom: 35 };
const WHOLE = [0, 0, 1]; // a window: its left, bottom and side, as fractions of the search space
const FAINT = { eaten: 0.6, tried: 0.45 };

/** Return the window at the fraction u of a glide. The scale changes at a steady rate. */
export function glide(from, to, u) {
  const side = from[2] * (to[2] / from[2]) ** u;
  const part =
    Math.abs(to[2] - from[2]) > 0.01 * from[2] ? (side - from[2]) / (to[2] - from[2]) : u;
  return [from[0] + (to[0] - from[0]) * part, from[1] + (to[1] - from[1]) * part, side];
}

export class Stage {
  constructor(film, track, redraw) {
    Object.assign(this, { film, track, isMap: Boolean(film.ground), window: WHOLE, spots: [] });
    this.images = new Map();
    for (const source of [film.ground, ...track.views.map((view) => view.ground)]) {
      if (source) this.images.set(source, element("img", { src: source, onload: redraw }));
    }
    this.canvas = element("canvas", { tabIndex: 0, role: "img" });
    this.tip = element("div", { className: "bwo-tip", hidden: true, role: "status" });
    const title = element("div", { className: "bwo-title", textContent: track.label });
    const className = `bwo-stage ${this.isMap ? "bwo-map" : "bwo-lanes"}`;
    this.node = element("div", { className }, title, this.canvas, this.tip);
    this.listen(redraw);
  }

  listen(redraw) {
    const choose = (id) => {
      this.chosen = id;
      redraw();
    };
    const point = (event) => choose(this.nearest(event.offsetX, event.offsetY));
    Object.assign(this.canvas, {
      onpointermove: point,
      onpointerdown: point,
      onblur: () => choose(),
    });
    this.canvas.onpointerleave = (event) => event.pointerType === "touch" || choose();
    this.canvas.onkeydown = (event) => {
      const step = { ArrowRight: 1, ArrowDown: 1, ArrowLeft: -1, ArrowUp: -1 }[event.key];
      if (event.key === "Escape") choose();
      if (!step) return;
      event.preventDefault();
      const ids = [...this.scene.roles.keys()].sort(
        (a, b) => this.track.fitness[a] - this.track.fitness[b],
      );
      choose(ids.at((ids.indexOf(this.chosen) + step) % ids.length));
    };
  }

  windowFor(scene, zoom) {
    return zoom ? this.track.views[scene.view].window : WHOLE;
  }

  /** Return the screen's points for an item: one on a map, and one for each variable otherwise. */
  path({ id, from = id, u = 1 }, at = this.track.at) {
    const { left, top, width, height } = this.area;
    const [x0, y0, side] = this.window;
    const value = (j) => at(from, j) + u * (at(id, j) - at(from, j));
    const y = (j) => top + height * (1 - (value(j) - y0) / side);
    if (this.isMap) return [[left + (width * (value(0) - x0)) / side, y(1)]];
    return this.film.low.map((_, j, all) => [left + (width * (j + 0.5)) / all.length, y(j)]);
  }

  draw(before, scene, u, window, colour) {
    const width = this.canvas.clientWidth;
    const inner = width - MARGIN.left - MARGIN.right;
    const height = this.isMap ? inner : Math.min(inner, 320);
    if (inner <= 0) return;
    const pen = freshPen(this.canvas, width, height + MARGIN.top + MARGIN.bottom);
    Object.assign(this, { scene, window, area: { ...MARGIN, width: inner, height } });
    this.drawAxes(pen, colour);

    pen.save();
    const spill = window[2] === 1 ? 5 : 0; // so that a marker on a bound is not cut off
    pen.beginPath();
    pen.rect(MARGIN.left - spill, MARGIN.top - spill, inner + 2 * spill, height + 2 * spill);
    pen.clip();
    this.drawGround(pen, before);
    const order = Object.keys(this.film.roles);
    const items = between(this.track, before, scene, u);
    items.sort((a, b) => order.indexOf(a.role) - order.indexOf(b.role));
    for (const item of items) item.path = this.path(item);
    this.spots = items.filter((item) => scene.roles.get(item.id) === item.role);
    if (this.isMap) this.drawLinks(pen, u);
    for (const item of items) this.drawItem(pen, item);
    const landmarks = this.drawLandmarks(pen, u);
    if (u >= 1) this.drawLabels(pen, landmarks);
    this.drawChosen(pen);
    pen.restore();
  }

  drawAxes(pen, colour) {
    const { low, high, names } = this.film;
    const marks = (start, end, i, pixels) => {
      const [from, to] = [0, 1].map(
        (k) => start + (end - start) * (this.window[i] + k * this.window[2]),
      );
      return ticks(from, to, pixels).map(({ value, text }) => ({
        at: (value - from) / (to - from),
        text,
      }));
    };
    const { width, height } = this.area;
    if (this.isMap) {
      axis(pen, this.area, "bottom", marks(low[0], high[0], 0, width), names[0], colour);
      axis(pen, this.area, "left", marks(low[1], high[1], 1, height), names[1], colour);
      return;
    }
    const longest = Math.max(...names.map((name) => pen.measureText(name).width));
    const every = Math.ceil(((longest + 4) * names.length) / width);
    const lanes = names.map((text, j) => ({
      at: (j + 0.5) / names.length,
      text: j % every ? "" : text,
    }));
    axis(
      pen,
      this.area,
      "bottom",
      lanes,
      `each line is one ${roleName(this.film, "spider")}`,
      colour,
    );
    const alike = high[0] > low[0] && low.every((_, j) => low[j] === low[0] && high[j] === high[0]);
    const scale = alike ? marks(low[0], high[0], 1, height) : marks(0, 1, 1, height);
    axis(
      pen,
      this.area,
      "left",
      scale,
      alike ? "coordinate" : "fraction of each variable's range",
      colour,
    );
  }

  drawGround(pen, before) {
    const { left, top, width, height } = this.area;
    pen.save();
    pen.beginPath();
    pen.rect(left, top, width, height);
    pen.clip();
    Object.assign(pen, { fillStyle: "#f4f5f5", imageSmoothingQuality: "high" }).fill();
    const [x0, y0, side] = this.window;
    // The closest view that is ready covers the others. Those further out fill any gap around it.
    const near = [...new Set([this.scene.view - 1, before.view, this.scene.view])];
    const views = near.map((i) => this.track.views[i]).filter((view) => view?.ground && side < 1);
    views.sort((a, b) => b.window[2] - a.window[2]);
    for (const {
      window: [x, y, size],
      ground,
    } of [{ window: WHOLE, ground: this.film.ground }, ...views]) {
      const image = this.images.get(ground);
      if (!image?.naturalWidth || size > 3000 * side) continue;
      const [pixels, isOwn] = [(width * size) / side, x === x0 && y === y0 && size === side];
      if (!isOwn && size < side && before === this.scene) continue;
      pen.globalAlpha = Math.min(1, (size / side) ** 2);
      pen.drawImage(
        image,
        left + (width * (x - x0)) / side,
        top + height * (1 - (y + size - y0) / side),
        pixels,
        pixels,
      );
    }
    pen.globalAlpha = 1;
    if (!this.isMap) {
      for (const [x] of this.path({ id: 0 }))
        line(
          pen,
          [
            [x, top],
            [x, top + height],
          ],
          "#c8ccd0",
        );
    } else if (this.film.diagonal) {
      const ends = [Math.max(x0, y0), Math.min(x0, y0) + side].map(
        (at) => this.path({ id: 0 }, () => at)[0],
      );
      line(pen, ends, INK, 1.2, [2, 4]);
    }
    pen.restore();
  }

  drawLinks(pen, u) {
    pen.globalAlpha = 0.55;
    for (const [from, id] of this.scene.links) {
      const grown = this.scene.roles.get(id) === "mutant" ? u : 1;
      line(pen, [...this.path({ id: from }), ...this.path({ id, from, u: grown })], INK);
    }
  }

  drawItem(pen, { id, role, alpha, path }) {
    const style = this.film.roles[role];
    pen.globalAlpha = alpha * (FAINT[role] ?? 1);
    if (this.isMap || path.length === 1) return marker(pen, style, ...path[0]);
    const isMutant = role === "mutant";
    const crowd = Math.min(1, Math.max(0.15, 20 / this.scene.roles.size));
    pen.globalAlpha *= isMutant ? 1 : crowd;
    const colour = style.mfc === "none" ? style.mec : style.mfc;
    line(pen, path, colour, isMutant ? 1.8 : 1.2, role in FAINT ? [2, 3] : []);
    const original = this.track.parents[2 * id];
    path.forEach((point, j) => {
      const isChanged = isMutant && this.track.at(id, j) !== this.track.at(original, j);
      if (isChanged) marker(pen, style, ...point);
      else if (j === 0 && role !== "spider" && !isMutant) marker(pen, style, ...point, 0.8);
    });
  }

  /** Draw the global optimum and the best individual, and return the points that no label should cover. */
  drawLandmarks(pen, u) {
    const { film, scene } = this;
    pen.globalAlpha = 1;
    const minimum = film.argmin
      ? this.path({ id: 0 }, (_, j) => share(film, film.argmin[j], j))
      : [];
    const small = this.isMap ? 1 : Math.min(0.8, this.area.width / film.low.length / 18);
    const best = this.spots.find((spot) => spot.id === scene.best)?.path ?? [];
    for (const point of minimum)
      marker(pen, film.roles.minimum, ...point, this.isMap ? 1.25 : small);
    pen.globalAlpha = u;
    if (best.length > 1) {
      line(pen, best, INK, 3.6);
      line(pen, best, film.roles.best.mfc, 2);
    }
    if (best.length) marker(pen, film.roles.best, ...best[0], 0.9);
    pen.globalAlpha = 1;
    return this.isMap ? [...minimum, ...best] : [];
  }

  /** Say what the markers alone would hide: who is who, who is stacked, and who is out of view. */
  drawLabels(pen, landmarks) {
    const { left, top, width, height } = this.area;
    const inView = ([x, y]) =>
      Math.abs(x - left - width / 2) <= width / 2 + 1 &&
      Math.abs(y - top - height / 2) <= height / 2 + 1;
    const living = this.spots.filter(({ role }) =>
      this.track.lettered ? role !== "tried" : !(role in FAINT),
    );
    const seen = living.filter(({ path }) => path.some(inView));
    const stacks = [];
    const near = this.isMap ? 7 : 3;
    for (const spot of seen
      .slice(0, 3000)
      .sort((a, b) => this.track.fitness[a.id] - this.track.fitness[b.id])) {
      const isOn = ({ path }) =>
        path.every(([x, y], j) => Math.hypot(x - spot.path[j][0], y - spot.path[j][1]) < near);
      const stack = stacks.find(isOn);
      if (stack) stack.ids.push(spot.id);
      else stacks.push({ path: spot.path, ids: [spot.id] });
    }
    stacks.sort((a, b) => b.ids.length - a.ids.length);
    const taken = [];
    const keepClear = [
      ...landmarks,
      ...(this.track.lettered ? seen.map(({ path }) => path.at(-1)) : []),
    ];
    this.notes = [];
    for (const { path, ids } of stacks) {
      const isNamed = this.track.lettered && ids.length < 4;
      const [x, y] = path.findLast(inView);
      const isClear = taken.every(
        (other) => Math.abs(other[0] - x) > 26 || Math.abs(other[1] - y) > 16,
      );
      if (!isNamed && (ids.length < (seen.length > 60 ? 4 : 2) || !isClear)) continue;
      const text = isNamed ? ids.map(letter).join(" ") : `×${ids.length}`;
      const reach = 9 + 3.5 * text.length;
      const offsets = [
        [reach, -11],
        [reach, 12],
        [-reach, -11],
        [-reach, 12],
        [0, -19],
        [reach + 6, 0],
        [0, 19],
      ];
      const places = offsets.map(([dx, dy]) => tabFor(pen, text, x + dx, y + dy, this.area));
      const hidden = ([u, v, half]) =>
        keepClear.filter(
          ([a, b, w = 5, h = 3]) => Math.abs(a - u) < half + w && Math.abs(b - v) < 8 + h,
        ).length;
      const place = places.reduce((best, next) => (hidden(next) < hidden(best) ? next : best));
      badge(pen, text, place);
      keepClear.push([...place, 8]);
      taken.push([x, y]);
      this.notes.push(text);
    }
    if (this.isZooming) {
      const outside = living.length - seen.length;
      const times = Number((1 / this.window[2]).toPrecision(2)).toLocaleString("en");
      const zoom = `zoom ${times}×${outside ? `, ${outside} out of view` : ""}`;
      const text = this.window[2] < 1 ? zoom : "too spread out to zoom";
      badge(pen, text, tabFor(pen, text, left, top, this.area));
    }
  }

  nearest(x, y) {
    let [best, least] = [undefined, 14];
    for (const { id, path } of this.spots) {
      const distance = Math.min(
        ...path.map(
          (point) =>
            Math.hypot(this.isMap ? point[0] - x : 0, point[1] - y) +
            (Math.abs(point[0] - x) > this.area.width / path.length / 2 ? 99 : 0),
        ),
      );
      const lead = id === this.scene.best ? 4 : 0; // the star is drawn over its neighbours
      if (distance - lead <= least) [best, least] = [id, distance - lead];
    }
    return best;
  }

  drawChosen(pen) {
    const spot = this.spots.find(({ id }) => id === this.chosen);
    this.tip.hidden = !spot;
    if (!spot) return;
    const parents = [...this.track.parents.subarray(2 * spot.id, 2 * spot.id + 2)].filter(
      (id) => id >= 0,
    );
    for (const id of parents)
      line(pen, [...this.path({ id }), ...(this.isMap ? spot.path : [])], INK, 1.5, [5, 3]);
    if (this.isMap)
      marker(pen, { marker: "o", ms: 14, mfc: "none", mec: INK, mew: 1.3 }, ...spot.path[0]);
    else line(pen, spot.path, INK, 3);
    const digits = 3 + Math.ceil(-Math.log10(this.window[2]));
    const role = spot.id === this.scene.best ? "best" : spot.role;
    const text = describe(this.film, this.track, spot.id, role, digits).join("\n");
    if (this.tip.textContent !== text) this.tip.textContent = text;
    this.tip.classList.toggle("bwo-low", spot.path[0][1] < this.area.height / 2);
  }
}
