// The lessons as notebooks, with the learner's answers and experiments in their cells.
/* global EXERCISES */
import * as answers from "./answers.js";
import { fetchLessons } from "./files.js";
import { readNumber } from "./numbers.js";

export const STEM = location.pathname
  .split("/")
  .at(-1)
  .replace(/\.html$/, "");

/** Return every lesson by its name. An exercise's cell ends with its check, which stays. */
export async function filledLessons() {
  const lessons = structuredClone(await fetchLessons());
  for (const [stem, exercises] of Object.entries(EXERCISES)) {
    for (const { name, cell, kind, number } of exercises) {
      const [target, text] = [lessons[stem].cells[cell], answers.get(name)?.text];
      if (text === undefined) continue;
      if (kind === "experiment") target.source = text;
      else if (kind === "code")
        target.source = `${text.trimEnd()}\n\n\n${target.source.split("\n").at(-1)}`;
      else target.source = target.source.replace("...", readNumber(text, number) ?? "...");
    }
  }
  return lessons;
}
