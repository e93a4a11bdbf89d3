// The widget below a figure's sliders: a picture or a player, and a word on what the kernel is doing.
import { element, keepOwnKeys } from "./canvas.js";
import { Player } from "./player.js";

async function render({ model, el }) {
  keepOwnKeys();
  const note = (className, textContent, role) =>
    element("p", { className: `bwo-note ${className}`, textContent, role });
  const busy = note("bwo-busy", "", "status");
  const problem = note("bwo-problem", "", "alert");
  const dead = note("bwo-dead", "The controls are off: run the cells to use these.", null);
  const picture = element("img", { alt: model.get("alt") });
  const host = element("div");
  el.dataset.bwoScreen = model.get("name");
  el.append(dead, problem, busy, host);

  let player, timer;
  const show = () => {
    if (model.get("film")) {
      if (!player?.node.parentNode) player = new Player(host, model.get("alt"));
      player.load(JSON.parse(model.get("film")));
    } else {
      URL.revokeObjectURL(picture.src);
      picture.src = URL.createObjectURL(new Blob([model.get("picture")], { type: "image/png" }));
      if (!picture.parentNode) host.replaceChildren(picture);
    }
  };
  const report = () => (problem.textContent = model.get("problem"));
  for (const name of ["film", "picture"]) model.on(`change:${name}`, show);
  model.on("change:problem", report);
  show();
  report();

  const ids = Object.keys(model.get("drawn_for"));
  const controls = await Promise.all(ids.map((id) => model.widget_manager.get_model(id)));
  const kernel = model.widget_manager.kernel; // JupyterLab has one, and says nothing if it is shut down
  const wait = () => {
    const isGone = Boolean(kernel && (kernel.isDisposed || kernel.status === "dead"));
    el.classList.toggle("bwo-gone", isGone);
    busy.textContent = isGone ? "" : "Working…";
    if (!isGone) timer = setTimeout(wait, 500);
  };
  const compare = () => {
    const position = (control) => JSON.stringify(control.get("index") ?? control.get("value"));
    const isBehind = controls.some(
      (control, i) => position(control) !== JSON.stringify(model.get("drawn_for")[ids[i]]),
    );
    clearTimeout(timer);
    if (isBehind) timer = setTimeout(wait, 500);
    else busy.textContent = "";
  };
  for (const control of controls) control.on("change:value change:index", compare);
  model.on("change:drawn_for", compare);
  return () => {
    clearTimeout(timer);
    for (const control of controls) control.off("change:value change:index", compare);
    URL.revokeObjectURL(picture.src);
  };
}

export default { render };
