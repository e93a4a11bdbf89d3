// A map that is hidden until it is measured. Each new place that is clicked is one evaluation.
import { axis, element, freshPen, INK, keepOwnKeys, line, marker, ticks, watch } from "./canvas.js";
import { unpack } from "./scenes.js";

const AREA = { left: 40, top: 8, width: 340, height: 340 };
const [WIDE, TALL] = [390, 386];
const STEPS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowDown: [0, -1], ArrowUp: [0, 1] };
const DOT = { marker: "o", ms: 8, mec: INK, mew: 0.5 };

export class Hunt {
  constructor(host, alt) {
    const ariaLabel = `${alt} The arrow keys move, and Enter measures.`;
    this.canvas = element("canvas", { tabIndex: 0, role: "application", ariaLabel });
    this.shown = element("input", { type: "checkbox", onchange: () => this.draw() });
    this.caption = element("div", { className: "bwo-caption", role: "status" });
    const again = element("button", {
      type: "button",
      textContent: "Start again",
      onclick: () => this.reset(),
    });
    const controls = element(
      "div",
      { className: "bwo-controls" },
      element("label", {}, this.shown, "Show the whole map"),
      again,
    );
    this.node = element("div", { className: "bwo-hunt" }, controls, this.canvas, this.caption);
    keepOwnKeys();
    host.replaceChildren(this.node);

    // A mouse measures as it drags. A finger measures only when it taps, because a swipe must scroll.
    const isFinger = ({ pointerType }) => pointerType === "touch";
    this.canvas.onpointerdown = (event) => isFinger(event) || this.point(event, 0);
    this.canvas.onpointermove = (event) =>
      isFinger(event) || (event.buttons && this.point(event, 6));
    this.canvas.onpointerup = (event) => isFinger(event) && this.point(event, 0);
    this.canvas.onkeydown = (event) => this.key(event);
    this.canvas.onfocus = this.canvas.onblur = () => this.draw();
    watch(this.canvas, () => this.draw());
  }

  load(map) {
    Object.assign(this, { map, values: unpack(map.values, Float32Array) });
    this.size = Math.round(Math.sqrt(this.values.length));
    this.image = element("img", { src: map.ground, onload: () => this.draw() });
    this.reset();
  }

  reset() {
    Object.assign(this, { measured: new Set(), cursor: [this.size >> 1, this.size >> 1] });
    this.shown.checked = false;
    this.caption.textContent = "No evaluations yet. Click on the map.";
    this.draw();
  }

  /** Measure under the pointer, if that is at least `apart` cells from the last place. */
  point(event, apart) {
    const { left, top, width } = this.canvas.getBoundingClientRect();
    const [x, y] = [event.clientX - left, event.clientY - top].map(
      (pixels) => (pixels * WIDE) / width,
    );
    const cell = [(x - AREA.left) / AREA.width, 1 - (y - AREA.top) / AREA.height].map((part) =>
      Math.floor(part * this.size),
    );
    if (cell.some((i) => i < 0 || i >= this.size)) return;
    if (Math.hypot(cell[0] - this.cursor[0], cell[1] - this.cursor[1]) >= apart) this.measure(cell);
  }

  key(event) {
    if (event.shiftKey || !(event.key in STEPS || event.key === "Enter")) return;
    event.preventDefault();
    if (event.key === "Enter") return this.measure(this.cursor);
    this.cursor = this.cursor.map((i, k) =>
      Math.max(0, Math.min(this.size - 1, i + 5 * STEPS[event.key][k])),
    );
    this.draw();
  }

  measure(cell) {
    const [index, { low, high }] = [cell[1] * this.size + cell[0], this.map];
    this.cursor = cell;
    this.measured.add(index);
    const place = cell.map((i, k) =>
      (low[k] + ((i + 0.5) / this.size) * (high[k] - low[k])).toPrecision(3),
    );
    const [here, lowest] = [index, this.lowest(this.measured)].map((i) =>
      Number(this.values[i].toPrecision(4)),
    );
    this.caption.textContent = `Evaluations: ${this.measured.size}. At (${place.join(", ")}): ${here}. Your lowest value: ${lowest}.`;
    this.draw();
  }

  lowest(indices) {
    return [...indices].reduce((best, i) => (this.values[i] < this.values[best] ? i : best));
  }

  draw() {
    if (!this.image?.naturalWidth) return;
    const { left, top, width, height } = AREA;
    const pen = freshPen(this.canvas, WIDE, TALL);
    const at = (i) => [
      left + (((i % this.size) + 0.5) / this.size) * width,
      top + (1 - (Math.floor(i / this.size) + 0.5) / this.size) * height,
    ];
    pen.fillStyle = "#f3ead6";
    pen.fillRect(left, top, width, height);
    if (this.shown.checked) pen.drawImage(this.image, left, top, width, height);
    for (const i of this.measured) {
      marker(pen, { ...DOT, mfc: "none" }, ...at(i));
      pen.save();
      pen.clip();
      pen.drawImage(
        this.image,
        i % this.size,
        this.size - 1 - Math.floor(i / this.size),
        1,
        1,
        at(i)[0] - 6,
        at(i)[1] - 6,
        12,
        12,
      );
      pen.restore();
      pen.stroke();
    }
    if (this.measured.size) marker(pen, this.map.roles.best, ...at(this.lowest(this.measured)));
    if (this.shown.checked)
      marker(pen, this.map.roles.minimum, ...at(this.lowest(this.values.keys())));
    if (this.canvas.matches(":focus-visible")) {
      const [x, y] = at(this.cursor[1] * this.size + this.cursor[0]);
      for (const [dx, dy] of [
        [10, 0],
        [0, 10],
      ])
        line(
          pen,
          [
            [x - dx, y - dy],
            [x + dx, y + dy],
          ],
          INK,
        );
    }
    ["bottom", "left"].forEach((side, k) => {
      const [low, high] = [this.map.low[k], this.map.high[k]];
      const marks = ticks(low, high, width).map(({ value, text }) => ({
        at: (value - low) / (high - low),
        text,
      }));
      axis(pen, AREA, side, marks, this.map.names[k], getComputedStyle(this.node).color);
    });
  }
}
