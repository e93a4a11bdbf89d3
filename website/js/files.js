// Fetch the files that a page needs later than its own text, and say truly why if that fails.
/* global VERSION, SIZES */
import * as answers from "./answers.js";

const TYPES = { js: "text/javascript", mjs: "text/javascript", wasm: "application/wasm" };
// A browser may have kept this page from one version of the site, and this script from another.
const PAGE_VERSION = new URL(document.currentScript.src).searchParams.get("v");

function outOfDate() {
  const advice = answers.trouble
    ? "Save your answers to a file, and then reload the page."
    : "Reload the page. Your answers are kept.";
  return new Error(`The site has been updated since you opened this page. ${advice}`);
}

/** Return a file as a Blob of the type that its name says, whatever type the server gave. */
async function fetchOne(path, count, options) {
  const name = path.split(/[/?]/).findLast((part) => part.includes("."));
  const lost = () =>
    Promise.reject(
      new Error(`${name} could not be fetched. Check your connection, and try again.`),
    );
  const reply = await fetch(`../${path}`, options).catch(lost);
  if (!reply.ok)
    throw new Error(
      `The server did not give ${name} (error ${reply.status}). Tell whoever runs this site.`,
    );
  const counter = new TransformStream({
    transform: (chunk, stream) => [count?.(chunk.length), stream.enqueue(chunk)],
  });
  const blob = await new Response(reply.body.pipeThrough(counter)).blob().catch(lost);
  return new Blob([blob], { type: TYPES[name.split(".").at(-1)] ?? "" });
}

/** Return what `fetching` gives, unless the site is no longer the one that this page came from. */
async function ofThisVersion(fetching) {
  const [result] = await Promise.allSettled([fetching]);
  const now = await (await fetchOne("_static/version.txt", null, { cache: "no-store" })).text();
  if (now !== VERSION || PAGE_VERSION !== VERSION) throw outOfDate();
  return result.status === "fulfilled" ? result.value : Promise.reject(result.reason);
}

/** Return a function that calls `make` until it has once succeeded, and then gives that result. */
function once(make) {
  let made;
  return (...given) =>
    (made ??= make(...given).catch((error) => Promise.reject(error, (made = null))));
}

export const fetchLessons = once(async () =>
  JSON.parse(await (await ofThisVersion(fetchOne(`_static/lessons.json?v=${VERSION}`))).text()),
);

export const fetchEditor = once(
  async () => import(URL.createObjectURL(await fetchOne(`_static/editor.js?v=${VERSION}`))),
);

/** Return Python's files by name. They are kept, so that a restart needs no server. */
export const fetchPython = once(async (report) => {
  const total = Object.values(SIZES).reduce((sum, size) => sum + size);
  let bytes = 0;
  const count = (more) => report(Math.min(100, Math.floor((100 * (bytes += more)) / total)));
  // Each path ends with its file's own hash, so that a browser keeps Python when only a lesson changes.
  const each = Object.keys(SIZES).map(async (path) => [
    path.split("?")[0],
    await fetchOne(`python/${path}`, count),
  ]);
  return Object.fromEntries(await ofThisVersion(Promise.all(each)));
});
