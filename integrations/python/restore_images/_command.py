"""Starts the command, follows what it says, and ends it."""
import os
import re
import shlex
import shutil
import subprocess
import tempfile
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from ._errors import InputError, RestoreError

_BAD_INPUT, _INTERRUPTED = 2, 130
_SECONDS_TO_END = 10
_PROGRESS = re.compile(r"(.*): (\d+) of about (\d+), (-?\d+) s left")


@dataclass(frozen=True)
class Progress:
    """How far one stage of the work has come. `expected` is a guess that improves."""

    stage: str
    done: int
    expected: int
    seconds_left: int


@dataclass(frozen=True)
class Said:
    output: str
    warnings: list[str]


def call(words: Sequence[str], progress: Callable[[Progress], object] | None, scratch: str) -> Said:
    """Paths in the folder `scratch` mean nothing to the caller, so messages lose that part."""
    warnings: list[str] = []
    complaints: list[str] = []
    with tempfile.TemporaryFile() as output:
        with subprocess.Popen(
            [*_program(), *words], stdin=subprocess.PIPE, stdout=output, stderr=subprocess.PIPE,
            encoding="utf-8", errors="replace",
        ) as process:
            try:
                for raw in process.stderr or ():
                    line = raw.rstrip().replace(scratch + os.sep, "")
                    if line.startswith("warning: "):
                        warnings.append(line.removeprefix("warning: "))
                    elif not (match := _PROGRESS.fullmatch(line)):
                        complaints.append(line.removeprefix("error: "))
                    elif progress is not None:
                        progress(Progress(match[1], int(match[2]), int(match[3]), int(match[4])))
            except BaseException:
                _end(process)
                raise
        if process.returncode == _INTERRUPTED:
            raise KeyboardInterrupt("\n".join(complaints))
        if process.returncode != 0:
            kind = InputError if process.returncode == _BAD_INPUT else RestoreError
            raise kind("\n".join(complaints) or f"restore ended with the code {process.returncode}.")
        output.seek(0)
        return Said(output.read().decode("utf-8"), warnings)


def _program() -> list[str]:
    named = os.environ.get("RESTORE", "").strip() or "restore"
    if os.path.isfile(named) and shutil.which(named):
        return [named]
    words = [word.strip('"') for word in shlex.split(named, posix=os.name != "nt")]
    if shutil.which(words[0]) is None:
        raise RestoreError(f"There is no command {words[0]}. Install Restore, or name it in the variable RESTORE.")
    return words


def _end(process: "subprocess.Popen[str]") -> None:
    """Asked first, the command takes its half-written output with it."""
    if os.name != "nt":
        process.terminate()
    elif process.stdin is not None:
        # There, terminate would kill it. With --attached, it takes the end of its input for Ctrl-C.
        process.stdin.close()
    try:
        process.wait(_SECONDS_TO_END)
    except subprocess.TimeoutExpired:
        process.kill()
        process.wait()
