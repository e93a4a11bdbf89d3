// The page's side of Python: start it when it is wanted, give it one task at a time, and stop it.
import { element } from "../../bwo_teach/viz/browser/canvas.js";
import { fetchLessons, fetchPython } from "./files.js";
import { filledLessons, STEM } from "./lessons.js";

export const IS_SERVED = location.protocol !== "file:";
export const uploads = new Map(); // the bytes of the learner's data files, by name
const listeners = new Set();
let worker, isStarting, isBusy, running;
let [queue, progress] = [[], ""];

/** Begin to load Python, if that has not begun. */
async function start() {
  if (worker || isStarting) return;
  isStarting = true;
  report("Loading Python…");
  try {
    const [files] = await Promise.all([
      fetchPython((percent) => isStarting && report(`Loading Python: ${percent}%`)),
      fetchLessons(),
    ]);
    report("Starting Python…");
    worker = new Worker(URL.createObjectURL(files["worker.js"]), { type: "module" });
    worker.onerror = ({ message }) => crashed(message ?? "its worker was refused");
    worker.onmessage = ({ data }) => receive(data);
    worker.postMessage({ files });
  } catch (error) {
    end(`Python did not load. ${error.message}`);
  }
  isStarting = false;
}

function receive(message) {
  if (message.broken) return crashed(message.broken);
  if (message.running) return void (running = { what: message.running, when: performance.now() });
  if (message.progress) queue[0].hasProgressed = true;
  if (!message.ready && !message.reply) return queue[0].listener(message);
  if (message.reply) queue.shift().resolve(message.reply);
  [isBusy, running] = [false, null];
  report("");
  next();
}

function report(words) {
  progress = words;
  for (const listener of listeners) listener();
}

function next() {
  if (progress || isBusy || !worker || !queue.length) return;
  isBusy = true;
  worker.postMessage({ task: queue[0].task, uploads });
}

/** End the worker, which is the only way to stop Python here, and answer every task that waits. */
function end(error) {
  if (worker) worker.onmessage = null;
  worker?.terminate();
  queue.forEach(({ resolve }, i) =>
    resolve({
      error:
        i && isBusy
          ? "This did not run, because other code on this page was stopped. Try again."
          : error,
    }),
  );
  [worker, isBusy, running, queue] = [null, false, null, []];
  report("");
}

function restart(error) {
  end(error);
  start();
}

function crashed(cause) {
  if (!isBusy)
    return end(
      `Python could not start in this browser: ${cause}. Try a recent Firefox, Chrome or Safari.`,
    );
  const isTooDeep = /call stack|recursion/i.test(cause);
  const words = isTooDeep
    ? "Your functions call each other too deeply for the browser. Look for a recursion that never ends."
    : `Your code made Python itself fail: ${cause}.`;
  restart(`${words} Python has been restarted, and your text is kept.`);
}

function stop() {
  const isRecent = running && performance.now() - running.when < 2000;
  const where = isRecent ? ` Python was running ${running.what}.` : "";
  const advice =
    isBusy && !queue[0].hasProgressed
      ? " If that should have been quick, look for a loop that never ends."
      : "";
  restart(`Stopped.${where}${advice} Your text is kept.`);
}

/** A line that says what Python is doing for one editor or film, with buttons that stop and restart it. */
export class Status {
  constructor() {
    const button = (textContent, onclick) =>
      element("button", { type: "button", textContent, hidden: true, onclick });
    this.words = element("span", { role: "status" });
    this.stop = button("Stop", stop);
    this.restart = button("Restart Python", () =>
      restart("Python was restarted while this ran. Try again."),
    );
    listeners.add(() => this.show());
  }

  /** Start Python, and show its progress here. */
  warm() {
    this.isWatching = true;
    start();
    this.show();
  }

  /** Carry out a task for a cell of this lesson. `show` is given all that the task prints and displays. */
  async run(task, show) {
    this.doing = "Running…";
    this.warm();
    const listener = (message) => {
      if (message.show) return show(message.show);
      this.doing = message.progress || "Running…";
      this.show();
    };
    const ask = (lessons) =>
      new Promise((resolve) => {
        queue.push({ task: { ...task, lessons: codeOf(lessons), stem: STEM }, listener, resolve });
        start();
        next();
      });
    const reply = await filledLessons().then(ask, (error) => ({ error: error.message }));
    this.doing = "";
    this.show();
    return reply;
  }

  show() {
    const words = (this.isWatching && progress) || this.doing || "";
    if (this.words.textContent !== words) this.words.textContent = words;
    this.stop.hidden = !this.doing;
    this.restart.hidden = !this.isWatching || Boolean(this.doing);
  }
}

/** Python needs no prose, which is most of a lesson. */
function codeOf(lessons) {
  for (const { cells } of Object.values(lessons)) {
    for (const cell of cells) if (cell.cell_type !== "code") cell.source = "";
  }
  return lessons;
}
