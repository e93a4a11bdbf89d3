// An exercise whose answer is code, and its check.
import * as answers from "./answers.js";
import { codeBox, reveal } from "./code_box.js";

export async function codeExercise(host) {
  const { name, cell, blank } = host.dataset;
  const box = await codeBox(
    host,
    "Check",
    `Your code for the exercise ${name.replaceAll("_", " ")}`,
    async () => {
      const texts = answers.texts();
      const reply = await box.status.run({ do: "check", cell: Number(cell) }, (shown) =>
        box.output.add(shown),
      );
      box.uses = reply.uses ?? [];
      if (!reply.error && !box.isFresh()) {
        box.clear();
        box.say("You changed the code while it ran. Check again.");
      } else {
        box.say(reply.error ?? reply.verdict, reply.correct ? "correct" : "other");
        const used = Object.fromEntries(box.uses.map((one) => [one, texts.get(one) ?? null]));
        if (!reply.error && (texts.has(name) || reply.correct))
          answers.judged(name, texts.get(name) ?? blank, reply.correct, used);
      }
      reveal(host, box.verdict);
    },
  );
  answers.watch(() => {
    const saysCorrect = box.verdict.dataset.outcome === "correct";
    if (saysCorrect && !answers.hasPassed(name)) box.clear();
    box.update();
    if (box.status.doing) return;
    const changed = answers.changedSinceItPassed(name).map((one) => one.replaceAll("_", " "));
    const isSilent = !box.verdict.textContent || box.verdict.dataset.outcome === "lapsed";
    if (answers.hasPassed(name) && (isSilent || (!saysCorrect && !box.isFresh() && box.hasRun()))) {
      box.clear();
      box.say("This answer has passed its check.", "correct");
    } else if (isSilent) {
      box.say(
        changed.length
          ? `This answer uses code that you have changed since (${changed.join(", ")}). Check it again.`
          : "",
        "lapsed",
      );
    }
  });
}
