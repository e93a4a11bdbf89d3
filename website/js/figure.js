// A figure: its controls, and its stored states or, if it shows a learner's code, its live film.
/* global EXERCISES */
import { element } from "../../bwo_teach/viz/browser/canvas.js";
import { Hunt } from "../../bwo_teach/viz/browser/hunt.js";
import { Player } from "../../bwo_teach/viz/browser/player.js";
import * as answers from "./answers.js";
import { Output } from "./output.js";
import { IS_SERVED, Status } from "./python.js";

const NOT_LOADED =
  "That setting did not load, so the figure is out of date. Check your connection, and reload the page.";
const TAP = "Tap the figure to enlarge it.";

// A film comes as a script with gzipped JSON in it, since a page that is opened from a disk may not fetch files.
window.bwoFilmArrived = (film) => (document.currentScript.film = film);

function loadFilm(src) {
  return new Promise((resolve, reject) => {
    const tag = element("script", { src, onerror: reject });
    tag.onload = () => {
      const bytes = Uint8Array.from(atob(tag.film), (letter) => letter.charCodeAt(0));
      resolve(
        new Response(
          new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip")),
        ).json(),
      );
      tag.remove();
    };
    document.head.append(tag);
  });
}

/** Return a control: its label, which of its values is chosen, and a way to rename its values. */
function control({ label, kind, values, first }, onchange, isFixed) {
  if (values.length === 1 || isFixed) {
    return {
      node: element("span", { textContent: `${label}: ${values[first]} (fixed on this page)` }),
      index: () => first,
    };
  }
  const autocomplete = "off"; // or Back would restore a control, and not its picture
  if (kind === "switch") {
    const box = element("input", {
      type: "checkbox",
      checked: first === 1,
      autocomplete,
      onchange,
    });
    return { node: element("label", {}, box, label), index: () => Number(box.checked) };
  }
  if (kind === "choice") {
    const list = element(
      "select",
      { autocomplete, onchange },
      ...values.map((text) => element("option", { text })),
    );
    list.selectedIndex = first;
    const rename = (texts) => texts.forEach((text, i) => (list.options[i].text = text));
    return { node: element("label", {}, label, list), index: () => list.selectedIndex, rename };
  }
  const range = element("input", {
    type: "range",
    min: 0,
    max: values.length - 1,
    value: first,
    autocomplete,
  });
  const readout = element("span", { ariaHidden: "true" });
  const report = () => (readout.textContent = range.ariaValueText = values[range.value]);
  range.oninput = () => [report(), onchange()];
  report();
  return { node: element("label", {}, label, range, readout), index: () => Number(range.value) };
}

/** Add what runs a film in the page, and return the function that does so. */
function liveFilm(figure, parts, play, note) {
  const [status, output] = [new Status(), new Output()];
  const setting = () => parts.map((part) => part.index());
  let [isRunning, madeWith] = [false, []]; // the name and the text of each answer that the film used
  const run = async () => {
    if (isRunning) return;
    const [chosen, code] = [setting(), answers.texts()];
    isRunning = true;
    output.clear();
    const reply = await status.run(
      { do: "film", cell: Number(figure.dataset.cell), chosen },
      (shown) => output.add(shown),
    );
    isRunning = false;
    if (!reply.error && String(chosen) !== String(setting())) return run();
    note.textContent = reply.error ? `The film below is out of date. ${reply.error}` : "";
    if (reply.error) return;
    const everyAnswer = Object.values(EXERCISES)
      .flat()
      .filter(({ kind }) => kind === "code")
      .map(({ name }) => name);
    madeWith = (reply.uses ?? everyAnswer).map((name) => [name, code.get(name)]);
    reply.values.forEach((texts, i) => parts[i].rename?.(texts));
    play(JSON.parse(reply.film));
  };
  const ways = parts.length
    ? "press Run with my code, or change a setting"
    : "press Run with my code";
  note.textContent = `This film was made with our code. To make it with yours, ${ways}.`;
  answers.watch(() => {
    if (madeWith.some(([name, text]) => answers.get(name)?.text !== text))
      note.textContent = "You have changed an answer since this film was made. Run it again.";
  });
  const button = element("button", {
    type: "button",
    textContent: "Run with my code",
    onclick: run,
  });
  note.before(element("div", { className: "bwo-bar" }, button, status.stop, status.words));
  figure.append(output.node);
  return run;
}

export function enliven(figure) {
  const image = figure.querySelector("img");
  const screen = element("div", { className: "bwo-still", tabIndex: 0 }, image);
  const hint = element("p", { className: "bwo-tap", textContent: TAP });
  image.onclick = () => {
    const isLarge = screen.classList.toggle("bwo-large");
    hint.textContent = isLarge ? "Swipe sideways to see the rest. Tap to shrink it." : TAP;
  };
  figure.append(screen, hint);
  const states = JSON.parse(figure.dataset.states);
  if (!states) return;

  let player, wanted;
  const note = element("p", { role: "status" });
  const play = (film) => {
    hint.remove();
    screen.removeAttribute("tabindex");
    screen.className = "";
    (player ??= new (film.tracks ? Player : Hunt)(screen, image.alt)).load(film);
  };
  const showStored = async () => {
    const index = states.live
      ? 0
      : states.controls.reduce((sum, { values }, i) => sum * values.length + parts[i].index(), 0);
    const source = (wanted = `../figures/${states.files[index]}`);
    if (source.endsWith(".webp")) {
      image.onload = image.onerror = ({ type }) =>
        (note.textContent = type === "load" ? "" : NOT_LOADED);
      return void (image.src = source);
    }
    const film = await loadFilm(source).catch(() => null);
    if (source !== wanted || (states.live && player)) return;
    if (!states.live) note.textContent = film ? "" : NOT_LOADED;
    if (film) play(film);
  };
  const parts = states.controls.map((each) =>
    control(each, () => show(), states.live && !IS_SERVED),
  );
  figure.prepend(
    element("div", { className: "bwo-settings" }, ...parts.map(({ node }) => node)),
    note,
  );
  const show = states.live && IS_SERVED ? liveFilm(figure, parts, play, note) : showStored;
  new IntersectionObserver(
    (entries, observer) => {
      if (!entries.some((entry) => entry.isIntersecting)) return;
      observer.disconnect();
      showStored();
    },
    { rootMargin: "600px" },
  ).observe(figure);
}
