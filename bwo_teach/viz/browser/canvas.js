// Drawing tools: sharp canvases, the roles' markers, and ticks that give real coordinates.

export const INK = "#222222";
export const FONT = "12px system-ui, sans-serif";

export function element(tag, properties = {}, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children);
  return node;
}

/**
 * JupyterLab would take the plain keys that our controls use. Leave it its Ctrl+S and Shift+Enter.
 * It obeys the attribute only on the very element that has the focus.
 */
export function keepOwnKeys() {
  window.bwoOwnKeys ??= ({ target, key, ctrlKey, metaKey, altKey, shiftKey }) => {
    const isTheirs = ctrlKey || metaKey || altKey || (shiftKey && key === "Enter");
    if (target.closest?.(".bwo-player, .bwo-hunt, .widget-vbox:has([data-bwo-screen])"))
      target.toggleAttribute("data-lm-suppress-shortcuts", !isTheirs);
  };
  window.addEventListener("keydown", window.bwoOwnKeys, true);
}

/**
 * Call `redraw` when the node's size or text colour changes. A theme sets that colour, and no event
 * reports it reliably: JupyterLab hides the page during the change. So look, while the node is in view.
 */
export function watch(node, redraw) {
  let colour, timer;
  const look = () => {
    const before = colour;
    colour = getComputedStyle(node).color;
    if (colour !== before) redraw();
  };
  new ResizeObserver(redraw).observe(node);
  new IntersectionObserver((changes) => {
    clearInterval(timer);
    if (changes.at(-1).isIntersecting) timer = setInterval(look, 200);
    look();
  }).observe(node);
}

/** Clear a canvas, match it to the screen's pixels, and return its pen. */
export function freshPen(canvas, width, height) {
  const ratio = window.devicePixelRatio || 1;
  const [w, h] = [Math.round(width * ratio), Math.round(height * ratio)];
  if (canvas.width !== w || canvas.height !== h) Object.assign(canvas, { width: w, height: h });
  const pen = canvas.getContext("2d");
  pen.setTransform(ratio, 0, 0, ratio, 0, 0);
  pen.clearRect(0, 0, width, height);
  return Object.assign(pen, { font: FONT, lineJoin: "round", globalAlpha: 1 });
}

const ARM = 0.33;
const CROSS = [
  [-ARM, -1],
  [ARM, -1],
  [ARM, -ARM],
  [1, -ARM],
  [1, ARM],
  [ARM, ARM],
];
const SHAPES = {
  s: [
    [-0.9, -0.9],
    [0.9, -0.9],
    [0.9, 0.9],
    [-0.9, 0.9],
  ],
  D: [
    [0, -1.4],
    [1.4, 0],
    [0, 1.4],
    [-1.4, 0],
  ],
  "^": [
    [0, -1.1],
    [1, 0.9],
    [-1, 0.9],
  ],
  P: [...CROSS, ...CROSS.map(([x, y]) => [-x, -y])],
  "*": Array.from({ length: 10 }, (_, i) => {
    const [radius, angle] = [i % 2 ? 0.42 : 1, (i * Math.PI) / 5];
    return [radius * Math.sin(angle), -radius * Math.cos(angle)];
  }),
};

/** Draw a marker from one of style.py's ROLES. */
export function marker(pen, style, x, y, scale = 1) {
  const r = 0.68 * style.ms * scale;
  pen.beginPath();
  if (style.marker === "o") {
    pen.arc(x, y, r, 0, 2 * Math.PI);
  } else if (style.marker === "x") {
    for (const side of [-r, r]) {
      pen.moveTo(x - r, y + side);
      pen.lineTo(x + r, y - side);
    }
  } else {
    SHAPES[style.marker].forEach(([dx, dy]) => pen.lineTo(x + r * dx, y + r * dy));
    pen.closePath();
  }
  if (style.mfc !== "none") {
    pen.fillStyle = style.mfc;
    pen.fill();
  }
  Object.assign(pen, { strokeStyle: style.mec, lineWidth: 1.3 * style.mew }).stroke();
}

export function line(pen, points, colour, width = 1, dash = []) {
  pen.beginPath();
  points.forEach(([x, y]) => pen.lineTo(x, y));
  pen.setLineDash(dash);
  Object.assign(pen, { strokeStyle: colour, lineWidth: width }).stroke();
  pen.setLineDash([]);
}

/** Write centred text, which may be turned to read upwards. */
export function write(pen, text, x, y, colour, upwards = false) {
  pen.save();
  pen.translate(x, y);
  if (upwards) pen.rotate(-Math.PI / 2);
  Object.assign(pen, { fillStyle: colour, textAlign: "center", textBaseline: "middle" });
  pen.fillText(text, 0, 0);
  pen.restore();
}

/** Return the centre and half the width of a tab for a text, as near (x, y) as the area allows. */
export function tabFor(pen, text, x, y, area) {
  const half = pen.measureText(text).width / 2 + 3;
  const left = Math.max(area.left + half, Math.min(x, area.left + area.width - half));
  return [left, Math.max(area.top + 8, Math.min(y, area.top + area.height - 8)), half];
}

/** Write on a white tab. */
export function badge(pen, text, [left, top, half]) {
  pen.fillStyle = "#ffffffdd";
  pen.fillRect(left - half, top - 8, 2 * half, 16);
  write(pen, text, left, top + 0.5, INK);
}

/** Return round values from low to high, each with all the digits that it needs. */
export function ticks(low, high, pixels, least = 0) {
  for (let count = Math.max(2, pixels / 55); ; count *= 0.7) {
    const power = 10 ** Math.floor(Math.log10((high - low) / count));
    const nice = [1, 2, 5, 10].map((m) => m * power).find((size) => (high - low) / size <= count);
    const step = Math.max(nice, least);
    const decimals = Math.min(20, Math.max(0, -Math.floor(Math.log10(step) + 1e-9)));
    const found = [];
    for (
      let i = Math.ceil(low / step - 1e-9);
      i * step <= high + 1e-9 * step && found.length < 20;
      i++
    ) {
      found.push({
        value: i * step,
        text: i ? (i * step).toFixed(decimals).replace("-", "−") : "0",
      });
    }
    const longest = Math.max(0, ...found.map((tick) => tick.text.length));
    if (count < 2.5 || !((7 * longest + 12) * (high - low) > step * pixels)) return found;
  }
}

/** Draw one axis of an area. Labels on the left read upwards, so long ones need no more room. */
export function axis(pen, area, side, marks, title, colour) {
  const { left, top, width, height } = area;
  const bottom = top + height;
  for (const { at, text } of marks) {
    const half = pen.measureText(text).width / 2;
    if (side === "bottom") {
      const x = left + at * width;
      line(
        pen,
        [
          [x, bottom],
          [x, bottom + 4],
        ],
        colour,
      );
      write(pen, text, Math.min(x, left + width + 4 - half), bottom + 12, colour);
    } else {
      const y = bottom - at * height;
      line(
        pen,
        [
          [left - 4, y],
          [left, y],
        ],
        colour,
      );
      write(pen, text, left - 11, Math.max(y, top - 4 + half), colour, true);
    }
  }
  if (side === "bottom") write(pen, title, left + width / 2, bottom + 27, colour);
  else write(pen, title, left - 26, top + height / 2, colour, true);
}
