// The player: its controls and its clock. It never talks to a kernel.
import { element, freshPen, keepOwnKeys, marker, watch } from "./canvas.js";
import { Curve } from "./curve.js";
import { describePhase, listMoments, readTrack, roleName, sceneAt } from "./scenes.js";
import { SketchStage } from "./sketch.js";
import { glide, Stage } from "./stage.js";
import { TourStage } from "./tour.js";

const MOVING = 0.7; // the fraction of a frame's time in which things move

export class Player {
  constructor(host, alt) {
    const checkbox = (text) => {
      const input = element("input", { type: "checkbox" });
      return [input, element("label", {}, input, text)];
    };
    const button = (textContent, ariaLabel, onclick) =>
      element("button", { type: "button", textContent, ariaLabel, onclick });
    this.button = button("Play", null, () => this.setPlaying(!this.playing));
    this.back = button("‹", "Previous frame", () => this.step(this.index - 1));
    this.forward = button("›", "Next frame", () => this.step(this.index + 1));
    this.scrubber = element("input", { type: "range", min: 0, ariaLabel: "Frame" });
    const [phases, phasesLabel] = checkbox("Show each phase");
    const [zoom, zoomLabel] = checkbox("Zoom in on the population");
    Object.assign(this, { alt, phases, zoom, index: 0, playing: false, began: -Infinity });
    this.reason = element("span", { className: "bwo-note" });
    this.caption = element("div", { className: "bwo-caption" });
    this.panels = element("div", { className: "bwo-panels" });
    this.key = element("div", { className: "bwo-key" });
    phasesLabel.append(this.reason);
    const controls = element(
      "div",
      { className: "bwo-controls" },
      this.button,
      this.back,
      this.scrubber,
      this.forward,
      phasesLabel,
      zoomLabel,
    );
    this.node = element(
      "div",
      { className: "bwo-player", role: "group", ariaLabel: "Search player" },
      controls,
      this.caption,
      this.panels,
      this.key,
    );
    keepOwnKeys();
    this.node.player = this;
    host.replaceChildren(this.node);

    this.scrubber.oninput = () => this.step(Number(this.scrubber.value));
    phases.onchange = () => this.relist();
    zoom.onchange = () => this.show(this.index, true, true);
    watch(this.panels, () => this.redraw());
  }

  /** Show a film, from the generation that is on show now. */
  load(film) {
    if (!this.film)
      [this.phases.checked, this.zoom.checked] = [Boolean(film.phases), Boolean(film.zoom)];
    this.film = film;
    const Kind = film.layers ? SketchStage : film.places ? TourStage : Stage;
    const showsIndividuals = Kind === Stage;
    this.tracks = film.tracks.map((track) => readTrack(track, film));
    this.stages = this.tracks.map((track) => new Kind(film, track, () => this.redraw()));
    for (const { canvas, track } of this.stages) {
      canvas.ariaLabel =
        `${track.label} ${this.alt} ${showsIndividuals ? `The arrow keys select one ${roleName(film, "spider")} at a time.` : ""}`.trim();
    }
    this.zoom.parentNode.style.display = showsIndividuals ? "" : "none";
    this.phases.parentNode.style.display = film.layers ? "none" : "";
    this.curve = new Curve(film, this.tracks);
    this.panels.replaceChildren(
      ...this.stages.map((stage) => stage.node),
      ...(film.measure === "" ? [] : [this.curve.node]),
    );
    this.panels.classList.toggle("bwo-two", this.tracks.length > 1);
    this.phases.disabled = Boolean(film.noPhases);
    if (film.noPhases || film.layers) this.phases.checked = false;
    this.reason.textContent = film.noPhases ? ` (off: ${film.noPhases})` : "";
    this.relist();
    this.draw(performance.now());
  }

  relist() {
    const now = this.moments?.[this.index] ?? { generation: 0, phase: null };
    this.moments = listMoments(this.tracks, this.phases.checked);
    const near = this.moments.findLastIndex(({ generation }) => generation <= now.generation);
    const same = this.moments.findIndex(
      (m) => m.generation === now.generation && m.phase === now.phase,
    );
    this.scrubber.max = this.moments.length - 1;
    this.duration = this.phases.checked
      ? 1200
      : Math.max(50, Math.min(650, 25000 / this.moments.length));
    this.drawKey();
    this.show(same < 0 ? near : same, false);
  }

  drawKey() {
    if (this.film.layers) return this.key.replaceChildren(...this.stages[0].key());
    if (this.film.places)
      return this.key.replaceChildren(
        "The best tour so far. A thick orange edge is new in this frame.",
      );
    const used = new Set(["best"]);
    for (const moment of this.moments.slice(0, 60)) {
      for (const track of this.tracks)
        sceneAt(track, moment).roles.forEach((role) => used.add(role));
    }
    if (this.film.argmin) used.add("minimum");
    const mutates = this.tracks.some((track) => track.frames[1]?.mothers?.length);
    const names = {
      tried: mutates
        ? "mutant, not kept"
        : this.film.noPhases
          ? "tried earlier"
          : "tried, not kept",
    };
    const entries = Object.entries(this.film.roles)
      .filter(([role]) => used.has(role))
      .map(([role, style]) => {
        const icon = element("canvas", { ariaHidden: "true" });
        marker(freshPen(icon, 20, 20), style, 10, 10);
        return element("span", {}, icon, names[role] ?? roleName(this.film, role));
      });
    const more = [
      "· ×3 means three at the same place",
      ...(this.film.diagonal && this.film.ground ? ["· the diagonal is dotted"] : []),
    ];
    this.key.replaceChildren(
      ...entries,
      ...more.map((textContent) => element("span", { textContent })),
    );
  }

  step(index) {
    this.setPlaying(false);
    if (this.moments[index]) this.show(index, index === this.index + 1);
  }

  setPlaying(playing) {
    this.playing = playing;
    this.button.textContent = playing ? "Pause" : "Play";
    this.caption.ariaLive = playing ? "off" : "polite";
    if (!playing) return;
    const isOver = this.index === this.moments.length - 1;
    this.show(isOver ? 0 : this.index + 1, !isOver);
  }

  /** Go to a frame. With `moving`, things travel there from the frame that is on show. */
  show(index, moving, onlyTheView = false) {
    const moment = this.moments[index];
    const reached = ({ generation, phase }) =>
      generation - (phase === null || phase === "next" ? 0 : 1);
    const still = !moving || matchMedia("(prefers-reduced-motion: reduce)").matches;
    this.motions = this.stages.map((stage) => {
      const sceneOf = (when) => (this.film.layers ? when : sceneAt(stage.track, when));
      const scene = sceneOf(moment);
      const before = still || onlyTheView ? scene : sceneOf(this.moments[this.index]);
      return { before, scene, from: stage.window, to: stage.windowFor(scene, this.zoom.checked) };
    });
    this.span = [reached(still ? moment : this.moments[this.index]), reached(moment)];
    Object.assign(this, { index, still, began: performance.now() });

    const step = moment.phase ? `, ${describePhase(this.film, this.tracks, moment.phase)}` : "";
    const { unit } = this.film; // only a film of layers has one
    let text = moment.generation ? `Generation ${moment.generation}${step}` : "Initial population";
    if (unit) text = `${unit[0].toUpperCase()}${unit.slice(1)} ${moment.generation}`;
    this.caption.textContent = this.scrubber.ariaValueText = text;
    this.scrubber.value = index;
    this.redraw();
  }

  redraw() {
    this.request ||= requestAnimationFrame(() => {
      this.request = 0;
      if (this.node.isConnected && this.film) this.tick(performance.now());
      else this.setPlaying(false);
    });
  }

  tick(now) {
    if (this.playing && now - this.began >= this.duration) {
      if (this.index === this.moments.length - 1) this.setPlaying(false);
      else this.show(this.index + 1, true);
    }
    if (this.draw(now) < 1 || this.playing) this.redraw();
  }

  draw(now) {
    const time = this.still
      ? 1
      : Math.max(0, Math.min(1, (now - this.began) / (MOVING * this.duration)));
    const u = time * time * (3 - 2 * time);
    const colour = getComputedStyle(this.node).color;
    this.motions.forEach(({ before, scene, from, to }, i) => {
      this.stages[i].isZooming = this.zoom.checked;
      this.stages[i].draw(
        u < 1 ? before : scene,
        scene,
        u,
        u < 1 ? glide(from, to, u) : to,
        colour,
      );
    });
    this.curve.draw(this.span[0] + u * (this.span[1] - this.span[0]), colour);
    return time;
  }
}

/** Call `mount` on each element of this class. JupyterLab may run a script before its output is in the page. */
export function mountWhenPresent(className, mount, tries = 200) {
  const hosts = [document.currentScript?.parentNode, document].flatMap((root) => [
    ...(root?.querySelectorAll(`.${className}:not(:has(canvas))`) ?? []),
  ]);
  for (const host of new Set(hosts)) mount(host);
  if (!hosts.length && tries) setTimeout(() => mountWhenPresent(className, mount, tries - 1), 100);
}
