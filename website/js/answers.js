// A learner's answers, kept in the browser and in files. docs/site.md gives the format.
/* global EXERCISES */
import { get as readCopy, set as writeCopy } from "idb-keyval";

const KEY = "bwo-teach-answers";
const SAVES = "bwo-teach-saves"; // how many times the answers have been stored
const FORMAT = 1;
const listeners = new Set();
let answers = new Map();
let unkept = new Map(); // changes that the browser has refused to store
const passed = new Map(); // the last entry that passed, whose tick comes back with its text

export let trouble = ""; // why answers are not being kept, if they are not

/** Return the answers in a text, or throw an error that says why it holds none. */
export function parse(text) {
  let data;
  try {
    data = JSON.parse(text);
  } catch {
    throw new Error("it is not a file of answers, or it has been cut short");
  }
  if (data?.course !== "bwo-teach" || !Number.isInteger(data.format))
    throw new Error("it is not a file of this course's answers");
  if (data.format !== FORMAT)
    throw new Error(`it has format ${data.format}, and this site reads format ${FORMAT}`);
  const isTable = typeof data.answers === "object" && data.answers && !Array.isArray(data.answers);
  const entries = isTable ? Object.entries(data.answers) : [["all", null]];
  const [bad] =
    entries.find(([, one]) => typeof one?.text !== "string" || typeof one.correct !== "boolean") ??
    [];
  if (bad !== undefined) throw new Error(`its entry for "${bad.slice(0, 40)}" is damaged`);
  // An entry that does not say which answers it passed with is taken to use those that it names.
  for (const [name, entry] of entries.filter(([, one]) => one.correct && !one.with)) {
    const named = entries.filter(([other]) => other !== name && mentions(entry.text, other));
    if (named.length)
      entry.with = Object.fromEntries(named.map(([other, used]) => [other, used.text]));
  }
  return new Map(entries);
}

function mentions(text, name) {
  const exercise = Object.values(EXERCISES)
    .flat()
    .find((one) => one.name === name && one.kind === "code");
  return (
    Boolean(exercise) &&
    text.split(/\W/).includes(exercise.variable) &&
    !text.includes(`def ${exercise.variable}(`)
  );
}

export function asText() {
  return JSON.stringify(
    { course: "bwo-teach", format: FORMAT, answers: Object.fromEntries(answers) },
    null,
    1,
  );
}

/** Store changes on top of what is stored now, which another tab may have added to. */
export function keep(changes) {
  unkept = new Map([...unkept, ...changes]);
  answers = new Map([...answers, ...unkept]);
  try {
    const stored = localStorage.getItem(KEY);
    answers = new Map([...(stored === null ? [] : parse(stored)), ...unkept]);
    if (unkept.size) store(asText());
    [unkept, trouble] = [new Map(), ""];
  } catch (error) {
    const cause =
      error instanceof DOMException
        ? "this browser will not store them"
        : `what it holds already cannot be read: ${error.message}`;
    trouble = `Your answers are not being kept, because ${cause}. Before you leave this page, save them to a file.`;
  }
  for (const listener of listeners) listener();
}

/** A browser writes localStorage to its disk only some seconds later, so IndexedDB gets a copy at once. */
function store(text) {
  const saves = Number(localStorage.getItem(SAVES)) + 1;
  localStorage.setItem(KEY, text);
  localStorage.setItem(SAVES, saves);
  (async () => writeCopy(KEY, { saves, text }))().catch(() => {}); // without a copy, all else still works
}

async function recoverFromTheCopy() {
  const [saves, before] = [Number(localStorage.getItem(SAVES)), texts()];
  const copy = await readCopy(KEY);
  if (copy?.saves > saves)
    keep([...parse(copy.text)].filter(([name]) => get(name)?.text === before.get(name)));
}

export const get = (name) => answers.get(name);
export const texts = () => new Map([...answers].map(([name, { text }]) => [name, text]));

/** Keep a text that has not been checked. */
export function edit(name, text) {
  if (get(name)?.correct) passed.set(name, get(name));
  keep([[name, passed.get(name)?.text === text ? passed.get(name) : { text, correct: false }]]);
}

/** Keep a verdict, with the text of each other answer that this one used. */
export function judged(name, text, correct, used) {
  passed.delete(name);
  keep([[name, correct && used ? { text, correct, with: used } : { text, correct }]]);
}

/** Return the other answers that have changed since this one passed with them. */
export function changedSinceItPassed(name) {
  const used = get(name)?.correct ? Object.entries(get(name).with ?? {}) : [];
  return used
    .filter(([other, text]) => (get(other)?.text ?? null) !== text)
    .map(([other]) => other);
}

export const hasPassed = (name) =>
  Boolean(get(name)?.correct) && !changedSinceItPassed(name).length;

/** Call a function now, and after every change. */
export function watch(listener) {
  listeners.add(listener);
  listener();
}

keep([]);
recoverFromTheCopy().catch(() => {});
addEventListener("storage", () => keep([]));
addEventListener("pageshow", () => keep([]));
