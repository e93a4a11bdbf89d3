// Python, in a worker of its own, so that the page stays alive whatever a learner's code does.
const DATA = "/lessons"; // the lessons' data files, and the learner's own
let python, carryOut, memory, lastFilm;
const leftBy = new Map(); // the memory after each experiment that has run, by its cell, in order

/** Start Python from files that the page has fetched, each a Blob with the right type. */
async function start(files) {
  self.fetch = async (url) => new Response(files[String(url).split("/").at(-1)]);
  const load = (name) => import(URL.createObjectURL(files[name]));
  const [{ loadPyodide }, { default: createPyodideModule }] = await Promise.all([
    load("pyodide.mjs"),
    load("pyodide.asm.mjs"),
  ]);
  python = await loadPyodide({ indexURL: `${self.origin}/`, createPyodideModule });
  python.setStdin({ error: true });
  const extractDir = python.runPython("import site; site.getsitepackages()[0]");
  for (const name of ["numpy.zip", "course.zip"])
    python.unpackArchive(await files[name].arrayBuffer(), "zip", { extractDir });
  python.FS.rename(`${extractDir}/lessons`, DATA);
  // Compiled modules cannot be loaded twice, so all of NumPy's are loaded before the memory is copied.
  python.runPython("import numpy.fft, numpy.linalg, numpy.random");
  const page = python.pyimport("in_page");
  page.prepare((message) => postMessage(JSON.parse(message)), DATA, "/tmp/lesson");
  carryOut = page.carry_out;
  memory = python._module.HEAPU8.slice();
}

/**
 * All of Python's state is in its memory. With that memory put back as it was at the start, no task
 * can be harmed by an earlier one. An experiment starts from what the last one above it left, as in a
 * notebook, and the same film at another setting goes on from the last task.
 */
function run({ isNeededBelow, ...task }, uploads) {
  const film = task.do === "film" ? JSON.stringify({ ...task, chosen: null }) : null;
  let from = memory;
  if (task.do === "experiment") {
    for (const cell of leftBy.keys()) if (cell >= task.cell) leftBy.delete(cell);
    from = [...leftBy.values()].at(-1) ?? memory;
  }
  if (film === null || film !== lastFilm) python._module.HEAPU8.set(from);
  lastFilm = film;
  for (const [name, bytes] of uploads) python.FS.writeFile(`${DATA}/${name}`, bytes);
  const reply = JSON.parse(carryOut(JSON.stringify(task)));
  if (isNeededBelow) leftBy.set(task.cell, python._module.HEAPU8.slice());
  return reply;
}

self.onmessage = async ({ data: { files, task, uploads = [] } }) => {
  try {
    postMessage(files ? { ready: !(await start(files)) } : { reply: run(task, uploads) });
  } catch (error) {
    postMessage({ broken: String(error).slice(0, 200) }); // Python itself has failed
  }
};
