// Taking work away and bringing it back, and showing what is done.
/* global EXERCISES */
import { strToU8, zipSync } from "fflate";
import { element } from "../../bwo_teach/viz/browser/canvas.js";
import * as answers from "./answers.js";
import { button } from "./code_box.js";
import { filledLessons, STEM } from "./lessons.js";
import { IS_SERVED } from "./python.js";

const MOST_BYTES = 2e6;
const SERVED =
  "Write your answers and run your experiments on this page. Figures that are not films were made in advance, with our code, at some values of their controls.";
const KEPT =
  "Your work is kept in this browser, but a browser may delete it: Safari does so after seven days without a visit. So save your answers to a file when you stop.";
const FROM_DISK =
  "This page was opened from a disk, so it cannot run Python. To write code here, run python -m http.server in the site's folder, and open http://localhost:8000.";
const CARRY_ON =
  "To carry on in JupyterLab, install the course, and put what you downloaded in its notebooks folder, in place of the blank lessons. Lesson 08 uses your answers from earlier lessons, so for that lesson, download all.";

function download(name, text) {
  const href = URL.createObjectURL(new Blob([text], { type: "application/octet-stream" }));
  element("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

const save = () => download("bwo-teach-answers.json", answers.asText());

/** Load a file of answers, and return what to tell the learner. */
async function load(file) {
  let found;
  try {
    if (file.size > MOST_BYTES)
      throw new Error("it is over 2 MB, which is too large for a file of answers");
    found = [...answers.parse(await file.text())];
  } catch (error) {
    return `${file.name} was not loaded: ${error.message}. Choose a file that "Save my answers" made. Your answers are unchanged.`;
  }
  const clashes = found.filter(
    ([name, { text }]) => (answers.get(name)?.text.trim() || text.trim()) !== text.trim(),
  );
  const names = clashes.map(([name]) => name).join(", ");
  const replace =
    !clashes.length ||
    confirm(
      `The file has other answers than this browser for: ${names}. OK takes the file's, and Cancel keeps these.`,
    );
  const taken = found.filter((entry) => replace || !clashes.includes(entry));
  const addsNothing = ([name, { text }]) =>
    text.trim() === answers.get(name)?.text.trim() && answers.hasPassed(name);
  answers.keep(taken.filter((entry) => !addsNothing(entry)));
  return `Answers loaded: ${taken.length}.${replace ? "" : ` Yours were kept for: ${names}.`}`;
}

function isOptional(node) {
  const section = node.parentElement.closest("section");
  return (
    section &&
    (section.querySelector("h1, h2, h3").textContent.includes("(optional)") || isOptional(section))
  );
}

/** Return a button that leads to the first core exercise that has not passed, once one is begun. */
function goOnButton() {
  const exercises = [...document.querySelectorAll(".bwo-exercise, .bwo-answer")];
  const open = () =>
    exercises.find((node) => !answers.hasPassed(node.dataset.name) && !isOptional(node));
  const goOn = button("Go to my first open exercise", () => {
    open().scrollIntoView({ block: "end" }); // so that its question shows above it
    open().querySelector("input, .cm-content")?.focus({ preventScroll: true });
  });
  answers.watch(
    () => (goOn.hidden = !open() || !exercises.some((node) => answers.get(node.dataset.name))),
  );
  return goOn;
}

export function workBar(host) {
  const [said, trouble] = [
    element("p", { role: "status" }),
    element("p", { className: "bwo-trouble", role: "alert" }),
  ];
  const picker = element("input", { type: "file", hidden: true });
  picker.onchange = async () => {
    said.textContent = await load(picker.files[0]);
    picker.value = "";
  };
  const take = (all) => async () => {
    said.textContent = CARRY_ON;
    const lessons = await filledLessons().catch((error) => void (said.textContent = error.message));
    const file = (stem) => [`${stem}.ipynb`, strToU8(JSON.stringify(lessons[stem], null, 1))];
    if (lessons && all)
      download(
        "bwo-teach-lessons.zip",
        zipSync(Object.fromEntries(Object.keys(lessons).map(file))),
      );
    else if (lessons) download(...file(STEM));
  };
  const bar = element(
    "div",
    { className: "bwo-bar" },
    ...(IS_SERVED
      ? [
          goOnButton(),
          button("Download this lesson, with my answers", take(false)),
          button("Download all", take(true)),
        ]
      : []),
    button("Save my answers", save),
    button("Load answers", () => picker.click()),
    element("a", { href: `../slides/${STEM}.html`, textContent: "Slides" }),
    element("a", { href: "../docs/install.html", textContent: "Install the course" }),
  );
  host.firstElementChild.replaceWith(
    element("p", { textContent: `${IS_SERVED ? SERVED : FROM_DISK} ${KEPT}` }),
  );
  host.append(bar, picker, said, trouble);
  answers.watch(() => (trouble.textContent = answers.trouble));
}

/** At the end of a lesson, offer to save the work. */
export function reminder(host) {
  host.append(
    element("p", { textContent: KEPT }),
    element("div", { className: "bwo-bar" }, button("Save a file of my answers", save)),
  );
}

/** In the contents, put beside each lesson how many of its exercises have passed. */
export function markWhatIsDone() {
  for (const link of document.querySelectorAll(".bd-docs-nav a")) {
    const stem = link.pathname
      .split("/")
      .at(-1)
      .replace(/\.html$/, "");
    if (!Object.hasOwn(EXERCISES, stem)) continue;
    const mark = link.appendChild(element("span", { className: "bwo-done" }));
    answers.watch(() => {
      const checked = EXERCISES[stem].filter(({ kind }) => kind !== "experiment");
      const [done, all] = [
        checked.filter(({ name }) => answers.hasPassed(name)).length,
        checked.length,
      ];
      mark.textContent = !done ? "" : done === all ? " ✓ done" : ` ${done} of ${all} done`;
    });
  }
}
