// Run in Node.js by assets.py: node precompile.mjs PYODIDE FOLDER
// Python's start is mostly spent compiling, so compile ahead each module that it loads by then.
// Only the page's own version of Python can do that.
/* global process */
import { pathToFileURL } from "node:url";

const [pyodide, folder] = process.argv.slice(2);
const { loadPyodide } = await import(pathToFileURL(`${pyodide}/pyodide.mjs`));
const python = await loadPyodide();
python.mountNodeFS("/site", folder);
python.runPython(`
import importlib.util, marshal, site, sys, zipfile

home = site.getsitepackages()[0]
for name in ("numpy.zip", "course.zip"):
    zipfile.ZipFile(f"/site/{name}").extractall(home)
import numpy.fft, numpy.linalg, numpy.random, in_page

in_page.prepare(None, "", "")
loaded = {getattr(module, "__file__", None) for module in sys.modules.values()}
for name, place in [("python_stdlib.zip", zipfile.__file__.split("/zipfile/")[0]), ("numpy.zip", home)]:
    with zipfile.ZipFile(f"/site/{name}") as archive:
        contents = {file: archive.read(file) for file in archive.namelist()}
    with zipfile.ZipFile(f"/site/{name}", "w") as archive:
        for file, data in contents.items():
            if file.endswith(".py") and f"{place}/{file}" in loaded:
                code = compile(data, f"{place}/{file}", "exec", dont_inherit=True)
                file, data = f"{file}c", importlib.util.MAGIC_NUMBER + bytes(12) + marshal.dumps(code)
            archive.writestr(zipfile.ZipInfo(file), data, zipfile.ZIP_DEFLATED)
`);
