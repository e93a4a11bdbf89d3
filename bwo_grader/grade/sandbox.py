"""Confine a student's kernel with bubblewrap. docs/grading.md says what remains possible."""

import os
import shutil
import site
import subprocess
import sys
import tempfile
from collections.abc import Iterable
from pathlib import Path

import bwo_teach
from bwo_teach.files import LESSONS

MEMORY_GIB = 2  # for each process, as on Binder
FILE_MB = 100  # for each file that it writes

_OF_A_SYSTEM = ["bin", "sbin", "lib", "lib64", "libexec", "share", "pyvenv.cfg"]
_SETTINGS = ["alternatives", "fonts", "ld.so.cache", "localtime"]  # in /etc
_RISK = (
    "Or give --unconfined. Each student's code can then read, change and delete all your files, "
    "copy the masters or another student's work into its feedback, use the network, take all the "
    "memory, and leave programs running."
)


class Sandbox:
    """What a kernel may read. The ``private`` folders stay hidden even inside Python's own."""

    def __init__(self, private: Iterable[Path]) -> None:
        # Only parts of each prefix, because a virtual environment can be a project's own folder.
        prefixes = ["/", "/usr", "/usr/local", sys.base_prefix, sys.prefix]
        prefixes.append(str(Path(vars(sys)["_base_executable"]).parents[1]))
        readable = [Path(prefix, part) for prefix in prefixes for part in _OF_A_SYSTEM]
        readable += [Path("/etc", name) for name in _SETTINGS]
        readable += [Path(bwo_teach.__file__).parent, LESSONS / "checks"]
        if site.ENABLE_USER_SITE:
            readable.append(Path(site.getusersitepackages()))
        self._readable = [path for path in dict.fromkeys(readable) if path.exists()]
        secrets = [Path(__file__).parents[1], *private]  # the grader's package holds our masters
        self._hidden = [
            path / secret.resolve().relative_to(path.resolve())
            for path in self._readable
            for secret in secrets
            if secret.is_dir() and secret.resolve().is_relative_to(path.resolve())
        ]

    def command(self, folder: Path) -> list[str]:
        """Return the words that confine any command after them. It can write only to ``folder``."""
        words: list[object] = [shutil.which("bwrap") or "bwrap"]
        # It gets a network and processes of its own, and these all end when the grader ends them.
        words += ["--unshare-all", "--die-with-parent", "--new-session", "--cap-drop", "ALL"]
        words += ["--unsetenv", "JPY_PARENT_PID", "--proc", "/proc", "--dev", "/dev"]
        for place in ("/tmp", "/dev/shm"):
            words += ["--bind", folder / "tmp", place]
        for path in self._readable:
            words += ["--ro-bind", path, path]
        for path in self._hidden:
            words += ["--tmpfs", path, "--remount-ro", path]
        words += ["--bind", folder, folder, "--remount-ro", "/dev", "--remount-ro", "/"]
        words += ["prlimit", f"--data={MEMORY_GIB * 2**30}", f"--fsize={FILE_MB * 10**6}"]
        return [*map(str, words), "--core=0", "--"]

    def environment(self, folder: Path) -> dict[str, str]:
        """Return a kernel's variables. The instructor's own may hold passwords."""
        home = folder / "tmp"
        return {
            "PATH": os.pathsep.join([str(Path(sys.executable).parent), os.defpath]),
            "PYTHONPATH": str(Path(bwo_teach.__file__).parents[1]),
            "PYTHONUSERBASE": site.getuserbase(),
            "HOME": str(home),
            "MPLCONFIGDIR": str(home),
            "LANG": "C.UTF-8",
            # The grader's NumPy must compute as the instructor's does, in little memory.
            **{name: value for name, value in os.environ.items() if name.startswith("OPENBLAS_")},
            "OPENBLAS_NUM_THREADS": "1",
        }

    def fault(self) -> str:
        """Say why code cannot be confined on this computer, or return "" if it can."""
        if sys.platform != "linux":
            return "that needs Linux. Grade on Linux, or on Windows in WSL 2."
        if not shutil.which("bwrap"):
            return "that needs bubblewrap. Install it, as with: sudo apt install bubblewrap."
        with tempfile.TemporaryDirectory() as name:
            (Path(name) / "tmp").mkdir()
            command = [*self.command(Path(name)), sys.executable, "-c", "import bwo_teach"]
            tried = subprocess.run(
                command, env=self.environment(Path(name)), cwd=name, capture_output=True, text=True
            )
        if tried.returncode == 0:
            return ""
        return (
            f"bubblewrap fails here ({tried.stderr.strip()[-200:]}). It needs permission to make "
            "user namespaces: see 'The sandbox' in the guide to grading."
        )


def required_sandbox(private: Iterable[Path]) -> Sandbox:
    """Return a sandbox that works, or refuse to go on."""
    sandbox = Sandbox(private)
    if fault := sandbox.fault():
        raise ValueError(f"The students' code cannot be confined, because {fault} {_RISK}")
    return sandbox
