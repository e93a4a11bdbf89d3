// A "Predict" question takes one choice, which the browser remembers. The site and JupyterLab share this.

const groups = document.getElementsByClassName("bwo-choices");
let count = 0;

/** The plain words of a question and its choices, which typesetting its formulas does not change. */
function wordsOf(group) {
  const parts = [group.previousElementSibling ?? group, ...group.querySelectorAll("summary")];
  const texts = parts.flatMap((part) => [...part.childNodes].map((node) => node.data ?? ""));
  return texts.join("").replace(/\$[^$]*\$|\s/g, "");
}

function takeOneChoice(group) {
  const [key, choices] = [`bwo-teach-prediction ${wordsOf(group)}`, [...group.children]];
  group.dataset.name = `bwo-choices-${count++}`;
  for (const choice of choices) choice.name = group.dataset.name; // opening one closes the others
  try {
    choices[localStorage.getItem(key)]?.toggleAttribute("open", true);
  } catch {
    return; // this browser stores nothing
  }
  const keep = () =>
    localStorage.setItem(
      key,
      choices.findIndex((choice) => choice.open),
    );
  group.addEventListener("toggle", keep, true);
}

/** JupyterLab adds a cell to the page only when it is needed, so go on looking. */
export function watchPredictions() {
  const look = () => [...groups].forEach((group) => group.dataset.name || takeOneChoice(group));
  new MutationObserver(look).observe(document.body, { childList: true, subtree: true });
  look();
}
