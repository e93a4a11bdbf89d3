// What an exercise and an experiment share: an editor whose text is kept, its buttons, and its output.
import { element } from "../../bwo_teach/viz/browser/canvas.js";
import * as answers from "./answers.js";
import { fetchEditor } from "./files.js";
import { Output } from "./output.js";
import { Status } from "./python.js";

export const button = (textContent, onclick) =>
  element("button", { type: "button", textContent, onclick });

/** Bring a reply into view, unless the learner has gone on to something else while it was made. */
export function reveal(host, node) {
  const { top, bottom } = host.getBoundingClientRect();
  const isElsewhere =
    !host.contains(document.activeElement) && document.activeElement !== document.body;
  if (bottom > 0 && top < innerHeight && !isElsewhere) node.scrollIntoView({ block: "nearest" });
}

/** Fill `host`, and return its parts. `verb` names the main button, which calls `onRun`. */
export async function codeBox(host, verb, label, onRun) {
  const { name, blank } = host.dataset;
  const trouble = element("p", { className: "bwo-trouble" });
  const { createEditor } = await fetchEditor().catch((error) => {
    host.append(
      element("p", {
        className: "bwo-trouble",
        textContent: `The editor did not load. ${error.message} Then reload the page.`,
      }),
    );
    return new Promise(() => {});
  });
  const [status, output] = [new Status(), new Output()];
  const verdict = element("pre", { className: "bwo-verdict", role: "status" });
  const stale = element("p", { className: "bwo-stale" });
  const kept = () => (answers.get(name)?.text ?? blank).replaceAll(/\r\n?/g, "\n");
  const say = (words = "", outcome = "other") =>
    ([verdict.textContent, verdict.dataset.outcome] = [words, words && outcome]);
  let ran = null; // all the learner's code, as it was when the output in view was made

  const clear = () => {
    say();
    output.clear();
    [ran, stale.textContent] = [null, ""];
  };
  const run = async () => {
    if (status.doing) return;
    clear();
    ran = answers.texts();
    await onRun();
    update();
  };
  const onChange = (now) => now !== kept() && answers.edit(name, now);
  const editor = createEditor({
    doc: kept(),
    label,
    onChange,
    onFocus: () => status.warm(),
    onRun: run,
  });
  const reset = () => {
    if (!confirm("Replace your code by the first text? The Undo button brings your code back."))
      return;
    editor.replace(blank);
    clear();
  };
  const box = {
    name,
    status,
    output,
    verdict,
    say,
    uses: [],
    isFresh: () => [name, ...box.uses].every((one) => ran?.get(one) === answers.get(one)?.text),
  };

  function update() {
    if (kept() !== editor.text()) {
      // from a file of answers, or from another tab
      editor.replace(kept());
      clear();
    }
    trouble.textContent = answers.trouble;
    const isStale = ran && !status.doing && !box.isFresh();
    stale.textContent =
      isStale && (verdict.textContent || output.node.hasChildNodes())
        ? "You have changed the code. What follows is about the earlier version."
        : "";
  }

  const keys = `Shift+Enter ${verb.toLowerCase()}s. Tab indents; to leave the editor, press Escape and then Tab.`;
  box.bar = element(
    "div",
    { className: "bwo-bar" },
    button(verb, run),
    button("Undo", editor.undo),
    button("Redo", editor.redo),
    button("Start again", reset),
    status.stop,
    status.restart,
    status.words,
  );
  box.bar.onkeydown = (event) => {
    if (!(event.ctrlKey || event.metaKey) || event.key.toLowerCase() !== "z") return;
    event.preventDefault();
    (event.shiftKey ? editor.redo : editor.undo)();
  };
  host.replaceChildren(
    editor.node,
    element("p", { className: "bwo-keys", textContent: keys }),
    box.bar,
    trouble,
    stale,
    verdict,
    output.node,
  );
  return Object.assign(box, { clear, update, hasRun: () => ran !== null });
}
