"""Run a submission on the student's own problem, and survive the student's accidents."""

import os
from copy import deepcopy
from subprocess import DEVNULL
from typing import Any

from jupyter_client import AsyncKernelManager
from jupyter_client.kernelspec import KernelSpecManager
from nbclient.exceptions import DeadKernelError
from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_output
from nbgrader.preprocessors import Execute

from ..handout.master_notebooks import SETUP_CELL, is_graded, name_of
from ..markers_cells import MARKERS_OWN
from .rescue import Rescued

STOPPED = "Stopped"  # the name of the error that a cell shows if it did not finish
PATIENCE = 10  # seconds for a kernel to answer an interrupt
_SETUP_TIME = 120  # seconds at least, because the master's imports are not the student's fault
_MOST_OUTPUTS = 300  # later printing is dropped, because it probably comes from an endless loop
_OUTPUTS_KEPT = 20  # of a cell that was stopped


class _KernelLost(Exception):
    """A cell killed the kernel, or ignored an interrupt."""


class _ThisPython(AsyncKernelManager):
    """Starts the Python that runs the grader, whichever kernel the notebook names."""

    def __init__(self, **options: Any) -> None:
        options["kernel_name"] = "python3"
        super().__init__(**options)
        self.kernel_spec_manager = KernelSpecManager(kernel_dirs=[])

    async def start_kernel(self, **options: Any) -> None:  # type: ignore[override]
        environment = os.environ | {"BWO_TEACH_STORE": "1"}  # figures as pictures, not as widgets
        options.update(env=environment, stdout=DEVNULL, stderr=DEVNULL)
        await super().start_kernel(**options)


class Runner(Execute):
    """Runs a submission. A cell that takes the kernel down is left out, and the rest run again."""

    timeout: int

    def __init__(self, rescued: Rescued, student_id: str, timeout: int) -> None:
        super().__init__(timeout=timeout, raise_on_iopub_timeout=False, shutdown_kernel="immediate")
        self._rescued = rescued
        self._student_id = student_id
        self._left_out: dict[int, str] = {}  # the reason, by the cell's index
        self._problem_code = ""  # restores the student's problem, whatever their code has changed

    def preprocess(self, nb: NotebookNode, resources: Any = None, km: Any = None) -> Any:
        language = nb.metadata.get("kernelspec", {}).get("language", "python")
        if language == "python":
            self.kernel_manager_class = _ThisPython
        failed_starts = 0
        while True:
            self._problem_code = f"STUDENT_ID = {self._student_id!r}"
            try:
                return super().preprocess(deepcopy(nb), resources)
            except _KernelLost:
                continue
            except RuntimeError as error:  # another program can take a port as the kernel starts
                failed_starts += 1
                if "kernel_info" not in str(error) or failed_starts == 3:
                    raise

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
                self._left_out[index] = "It made Python exit or crash, and was left out."
                raise _KernelLost from None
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
            return
        _show_as_stopped(cell, f"Stopped after {self.timeout} s. Is there an endless loop?")
        kernel_answers = self._finishes(new_code_cell("pass"), index, PATIENCE)
        if not kernel_answers:
            reason = f"It ran for over {self.timeout} s, and could not be interrupted."
            self._left_out[index] = reason
            raise _KernelLost
        self.nb.cells[index] = cell  # running "pass" had put that cell in this cell's place

    def _finishes(self, cell: NotebookNode, index: int, seconds: int) -> bool:
        """Run a cell, and say whether it finished in time."""
        usual_timeout = self.timeout
        self.timeout = seconds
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

    def output(self, outs: list[Any], msg: Any, display_id: Any, cell_index: int) -> Any:
        if len(outs) > _MOST_OUTPUTS and msg["msg_type"] == "stream":
            return None
        return super().output(outs, msg, display_id, cell_index)


def _show_as_stopped(cell: NotebookNode, why: str) -> None:
    printed = [output for output in cell.outputs if output.output_type != "error"]
    error = new_output("error", ename=STOPPED, evalue=why, traceback=[why])
    cell.outputs = [*printed[:_OUTPUTS_KEPT], error]
