// An editor for an Investigate exercise or a template. It has no check, and shows what its code makes.
import { element } from "../../bwo_teach/viz/browser/canvas.js";
import * as answers from "./answers.js";
import { button, codeBox, reveal } from "./code_box.js";
import { uploads } from "./python.js";

const MOST_BYTES = 20e6;

async function upload(file) {
  if (file.size > MOST_BYTES) return `${file.name} was not added, because it is over 20 MB.`;
  const bytes = await file.arrayBuffer().catch(() => null);
  if (!bytes)
    return `${file.name} could not be read. Close any program that has it open, and add it again.`;
  uploads.set(file.name, new Uint8Array(bytes));
  return `Your code can now open ${[...uploads.keys()].map((name) => JSON.stringify(name)).join(" and ")}, until you leave this page. Nothing leaves your computer. If you edit a file, add it again.`;
}

export async function experiment(host) {
  const { name, blank } = host.dataset;
  const stored = host.nextElementSibling?.matches(".tag_experiment") && host.nextElementSibling;
  // The stored output is that of the first text, and must not pass for the learner's own.
  if (stored) answers.watch(() => (stored.hidden = (answers.get(name)?.text ?? blank) !== blank));
  const isNeededBelow = host !== [...document.querySelectorAll(".bwo-experiment")].at(-1);
  const box = await codeBox(
    host,
    "Run",
    `Your code for the experiment ${name.replaceAll("_", " ")}`,
    async () => {
      if (stored) stored.remove();
      const reply = await box.status.run(
        { do: "experiment", cell: Number(host.dataset.cell), isNeededBelow },
        (shown) => box.output.add(shown),
      );
      box.uses = reply.uses ?? [];
      const isEmpty = !box.output.node.hasChildNodes();
      box.say(
        reply.error ??
          (isEmpty
            ? "The code ran, and showed nothing. To see a value, print it, or put it on the last line."
            : ""),
      );
      reveal(host, box.verdict.textContent ? box.verdict : box.output.node.firstChild);
    },
  );
  const [picker, said] = [
    element("input", { type: "file", hidden: true }),
    element("p", { role: "status" }),
  ];
  picker.onchange = async () => {
    said.textContent = await upload(picker.files[0]);
    picker.value = "";
  };
  box.status.stop.before(button("Add a data file", () => picker.click()));
  box.bar.after(picker, said);
  answers.watch(box.update);
}
