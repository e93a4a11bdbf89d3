"""Run a submission on the student's own problem, in a throwaway folder, and survive accidents."""

import os
import shutil
import tempfile
from copy import deepcopy
from pathlib import Path
from subprocess import DEVNULL
from typing import Any, NamedTuple

from jupyter_client import AsyncKernelManager
from jupyter_client.kernelspec import KernelSpecManager
from nbclient.exceptions import DeadKernelError
from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_output
from nbgrader.preprocessors import Execute

from ..handout.master_notebooks import SETUP_CELL, is_graded, name_of
from ..markers_cells import MARKERS_OWN
from .rescue import Rescued
from .sandbox import FILE_MB, MEMORY_GIB, Sandbox

STOPPED = "Stopped"  # the name of the error that a cell shows if it did not finish
PATIENCE = 10  # seconds for a kernel to answer an interrupt
KEPT_MB, MOST_MB = 2, 100  # of one cell's output: what is kept, and what stops the cell
CUT_SHORT = f"Its output passed the limit of {KEPT_MB} MB for a cell, and the rest is not shown."

_SETUP_TIME = 120  # seconds at least, because the master's imports are not the student's fault
_OUTPUTS_KEPT = 20  # of a cell that was stopped
_INERT = ("text/plain", "text/latex", "image/png", "image/jpeg")  # HTML and SVG can hold scripts


class Conditions(NamedTuple):
    """How students' code is run. With no sandbox, it has all the instructor's access."""

    timeout: int  # seconds for a cell
    sandbox: Sandbox | None


class _KernelLost(Exception):
    """A cell killed the kernel, ignored an interrupt, or met a limit."""


class _Kernel(AsyncKernelManager):
    """A kernel for one run of one notebook. For Python, it is the Python that runs the grader."""

    def __init__(self, nb: NotebookNode, folder: Path, sandbox: Sandbox | None) -> None:
        named = nb.metadata.get("kernelspec", {})
        is_python = named.get("language", "python") == "python"
        super().__init__(kernel_name="python3" if is_python else named["name"])
        if is_python:
            self.kernel_spec_manager = KernelSpecManager(kernel_dirs=[])
        self._folder, self._sandbox = folder, sandbox
        if sandbox:  # it has no network, and a signal would reach only the sandbox
            self.transport, self.ip = "ipc", str(folder / "ipc")
            self.connection_file = str(folder / "kernel.json")
            self.kernel_spec.interrupt_mode = "message"  # type: ignore[union-attr]

    def format_kernel_cmd(self, extra_arguments: list[str] | None = None) -> list[str]:
        command = super().format_kernel_cmd(extra_arguments)
        return [*self._sandbox.command(self._folder), *command] if self._sandbox else command

    async def start_kernel(self, **options: Any) -> None:  # type: ignore[override]
        usual = self._sandbox.environment(self._folder) if self._sandbox else dict(os.environ)
        # The second makes figures pictures, and not widgets.
        variables = usual | {"NBGRADER_EXECUTION": "autograde", "BWO_TEACH_STORE": "1"}
        options.update(env=variables, cwd=self._folder / "work", stdout=DEVNULL, stderr=DEVNULL)
        await super().start_kernel(**options)


class Runner(Execute):
    """Runs a submission. A cell that takes the kernel down is left out, and the rest run again."""

    timeout: int

    def __init__(
        self, rescued: Rescued, student_id: str, data: dict[str, Path], conditions: Conditions
    ) -> None:
        super().__init__(
            timeout=conditions.timeout,
            raise_on_iopub_timeout=False,
            shutdown_kernel="immediate",
            store_widget_state=False,
        )
        self._rescued, self._student_id = rescued, student_id
        self._data, self._sandbox = data, conditions.sandbox
        self._left_out: dict[int, str] = {}  # the reason, by the cell's index
        self._problem_code = ""  # restores the student's problem, whatever their code has changed
        self._received = 0  # characters of output from the cell that is running

    def preprocess(self, nb: NotebookNode, resources: Any = None, km: Any = None) -> Any:
        failed_starts = 0
        while True:
            self._problem_code = f"STUDENT_ID = {self._student_id!r}"
            with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as name:
                self._folder = _furnished(Path(name).resolve(), self._data)
                try:
                    return super().preprocess(deepcopy(nb), resources)
                except _KernelLost:
                    continue
                except RuntimeError as error:  # another program can take a port as a kernel starts
                    failed_starts += 1
                    if "kernel_info" not in str(error) or failed_starts == 3:
                        raise

    def create_kernel_manager(self) -> Any:
        return _Kernel(self.nb, self._folder, self._sandbox)

    def preprocess_cell(self, cell: NotebookNode, resources: Any, index: int) -> Any:
        if cell.cell_type != "code":
            return cell, resources
        cell.source = self._rescued.sources.get(cell.id, cell.source)
        if index in self._left_out:
            _show_as_stopped(cell, self._left_out[index])
        else:
            try:
                self._run(cell, index)
            except DeadKernelError:
                crash = "It made Python exit or crash, and was left out."
                if self._sandbox:
                    crash += f" The limit on memory is {MEMORY_GIB} GiB."
                self._left_out.setdefault(index, crash)
            if index in self._left_out:
                raise _KernelLost
        for output in cell.outputs:
            if "data" in output:
                output.data = {kind: output.data[kind] for kind in _INERT if kind in output.data}
        if any(output.output_type == "error" for output in cell.outputs):
            self._show_saved_figures(cell)
        return cell, resources

    def _run(self, cell: NotebookNode, index: int) -> None:
        is_setup = name_of(cell) == SETUP_CELL
        setup_time = max(self.timeout, _SETUP_TIME)
        if is_setup or is_graded(cell) or cell.id.startswith(MARKERS_OWN):
            self._finishes(new_code_cell(self._problem_code), index, setup_time)
        if is_setup:
            self._problem_code += f"\n{cell.source}"

        if self._finishes(cell, index, setup_time if is_setup else self.timeout):
            self._name_any_limit(cell, index)
            return
        _show_as_stopped(cell, f"Stopped after {self.timeout} s. Is there an endless loop?")
        if not self._finishes(new_code_cell("pass"), index, PATIENCE):
            reason = f"It ran for over {self.timeout} s, and could not be interrupted."
            self._left_out.setdefault(index, reason)
        self.nb.cells[index] = cell  # running "pass" had put that cell in this cell's place

    def _name_any_limit(self, cell: NotebookNode, index: int) -> None:
        """Say so if a cell that has finished met a limit."""
        if self._received > KEPT_MB * 10**6:
            cell.outputs.append(new_output("display_data", {"text/plain": CUT_SHORT}))
        errors = [output for output in cell.outputs if output.output_type == "error"]
        for error in errors if self._sandbox else []:
            if error.ename.endswith("MemoryError"):  # what it still holds would stop the next cells
                self._left_out[index] = f"It passed the limit of {MEMORY_GIB} GiB of memory."
            elif "File too large" in error.evalue:
                _show_as_stopped(cell, f"It passed the limit of {FILE_MB} MB for a file.")

    def _finishes(self, cell: NotebookNode, index: int, seconds: int) -> bool:
        """Run a cell, and say whether it finished in time."""
        usual_timeout = self.timeout
        self.timeout, self._received = seconds, 0
        try:
            self.execute_cell(cell, index)
        finally:
            self.timeout = usual_timeout
        return not any(output.get("ename") == "CellTimeoutError" for output in cell.outputs)

    def _show_saved_figures(self, cell: NotebookNode) -> None:
        caption = "The cell failed here. The student's own copy showed:"
        for figure in self._rescued.figures.get(cell.id, []):
            cell.outputs.append(new_output("display_data", {"text/plain": caption}))
            cell.outputs.append(new_output("display_data", {"image/png": figure}))

    def process_message(self, msg: Any, cell: NotebookNode, cell_index: int) -> Any:
        """Count each message of the kernel's, and drop any output past the limit."""
        kind, size = msg["msg_type"], len(str(msg["content"]))
        self._received += size
        if self._received > MOST_MB * 10**6:
            self._left_out[cell_index] = (
                f"It passed the limit of {MOST_MB} MB of output. Is there an endless loop?"
            )
            self.km.provisioner.process.kill()
        decides_a_mark = kind in ("status", "error", "execute_result") and size < 10**5
        if self._received > KEPT_MB * 10**6 and not decides_a_mark:
            return None
        return super().process_message(msg, cell, cell_index)


def _furnished(folder: Path, data: dict[str, Path]) -> Path:
    """Put the assignment's data in ``work``, and matplotlib's list of fonts in ``tmp``."""
    from matplotlib import font_manager, get_cachedir  # noqa: F401 (the import makes that list)

    for part in ("work", "tmp"):
        (folder / part).mkdir()
    copies = {Path("work", name): path for name, path in data.items()}
    copies |= {Path("tmp", path.name): path for path in Path(get_cachedir()).glob("fontlist*.json")}
    for name, path in copies.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(path, folder / name)
    return folder


def _show_as_stopped(cell: NotebookNode, why: str) -> None:
    printed = [output for output in cell.outputs if output.output_type != "error"]
    error = new_output("error", ename=STOPPED, evalue=why, traceback=[why])
    cell.outputs = [*printed[:_OUTPUTS_KEPT], error]
