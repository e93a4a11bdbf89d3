// Exercises whose answer is a number. They need no Python.
import * as answers from "./answers.js";

/** Return the number that a text holds, or null. A comma can mark thousands only in a large answer. */
export function readNumber(text, right) {
  const parts = text.split("/").map((part) => (part === text ? null : readNumber(part, 0)));
  if (parts.length === 2 && parts[0] !== null && parts[1]) return parts[0] / parts[1];
  let digits = text.trim().replace("−", "-");
  if (right >= 1000 && /^\d{1,3}(,\d{3})+$/.test(digits)) digits = digits.replaceAll(",", "");
  return /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i.test(digits) && Number.isFinite(Number(digits))
    ? Number(digits)
    : null;
}

function judge(text, { replies, why }) {
  const [right] = replies.find(([, , diagnosis]) => !diagnosis);
  const value = readNumber(text, right);
  if (value === null)
    return [
      false,
      "Type one number, such as 0.25, 1/4 or 1500, with a point for decimals and no commas.",
    ];
  const known = replies.find(([target, near]) => Math.abs(value - target) <= near);
  if (known && !known[2]) return [true, `Correct. ${why}`];
  return [
    false,
    `Not right yet. ${known?.[2] ?? `${value} is too ${value < right ? "low" : "high"}.`}`,
  ];
}

export function numberExercise(form) {
  const [{ name, key }, input, reply] = [
    form.dataset,
    form.querySelector("input"),
    form.querySelector("p"),
  ];
  answers.watch(() => {
    const { text = "", correct } = answers.get(name) ?? {};
    if (text !== input.value) [input.value, reply.textContent] = [text, ""];
    if (correct) reply.textContent = judge(text, JSON.parse(key))[1];
  });
  input.oninput = () => {
    reply.textContent = "";
    answers.judged(name, input.value, false);
  };
  form.onsubmit = (event) => {
    event.preventDefault();
    const [correct, words] = judge(input.value, JSON.parse(key));
    reply.textContent = words;
    answers.judged(name, input.value, correct);
    reply.scrollIntoView({ block: "nearest" });
  };
}
