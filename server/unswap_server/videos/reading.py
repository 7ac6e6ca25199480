"""Reading a stored detections file.

A large one is read by a child process, which is this module run as a program. Parsing holds the interpreter's lock and
may exhaust memory, and neither should touch the people who are answering meanwhile.
"""

import json
import os
import subprocess
import sys
import tempfile
import threading
from collections.abc import Callable
from dataclasses import asdict, replace
from pathlib import Path

from unswap import formats
from unswap.errors import InputError

LARGE_BYTES = 4 * 2**20
# A zip, workbook, gzip or Parquet file unpacks to many times its size.
LARGE_PACKED_BYTES = 64 * 2**10
_PACKED = (b"PK", b"\x1f\x8b", b"PAR1")
_OUT_OF_MEMORY = -9  # the kernel's SIGKILL
_TOO_MUCH = "the server ran out of memory while reading it"

_children = threading.BoundedSemaphore(2)


def read_detections(
    path: Path, name: str, options: formats.ReadOptions, footage: Callable[[], Path] | None
) -> formats.Source:
    """Coordinates from 0 to 1 take their scale from the footage, if there is any."""
    read = _read_in_child if is_large(path) else formats.read
    try:
        return read(path, name, options)
    except formats.OptionNeeded as needed:
        if needed.option != "image_size" or footage is None:
            raise
    from unswap.video.reader import picture_size

    return read(path, name, replace(options, image_size=picture_size(footage())))


def is_large(path: Path) -> bool:
    with path.open("rb") as file:
        packed = file.read(4).startswith(_PACKED)
    return path.stat().st_size > (LARGE_PACKED_BYTES if packed else LARGE_BYTES)


def _read_in_child(path: Path, name: str, options: formats.ReadOptions) -> formats.Source:
    with _children, tempfile.TemporaryDirectory() as folder:
        output = Path(folder, "source.npz")
        task = json.dumps({"path": str(path), "name": name, "options": asdict(options), "output": str(output)})
        done = subprocess.run([sys.executable, "-P", "-m", __name__], input=task.encode(), stdout=subprocess.PIPE)
        if done.returncode == _OUT_OF_MEMORY:  # as an outage, clients would send it again and again
            raise InputError(f"{name}: {_TOO_MUCH}")
        if done.returncode:
            raise OSError(f"the process that was reading {name} ended with code {done.returncode}")
        if refusal := json.loads(done.stdout):
            raise formats.OptionNeeded(**refusal) if "option" in refusal else InputError(refusal["message"])
        return formats.Source.load(output)


def _be_the_child() -> dict[str, object] | None:
    """Returns why the file was refused, if it was."""
    if hasattr(os, "nice"):
        os.nice(5)
    task = json.load(sys.stdin)
    try:
        source = formats.read(task["path"], task["name"], formats.ReadOptions.from_dict(task["options"]))
    except formats.OptionNeeded as needed:
        return {"message": str(needed), "option": needed.option, "choices": needed.choices, "columns": needed.columns}
    except InputError as error:
        return {"message": str(error)}
    except MemoryError:
        return {"message": f"{task['name']}: {_TOO_MUCH}"}
    with open(task["output"], "wb") as file:
        source.save(file)
    return None


if __name__ == "__main__":
    print(json.dumps(_be_the_child()))
