"""What it costs that the bundle's kernels are compiled for any x86-64 processor, and whether their answers differ.

The calls that real searches make are recorded, and then repeated in two fresh processes, one for each kind of code.
"""

import copy
import hashlib
import os
import pickle
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.harness import options, record
from benchmarks.invented import plain_line
from benchmarks.limits import CASES
from planner.engines import kernels, shipped
from planner.engines.run import Run
from planner.files import read_line
from planner.model import Line, Settings
from planner.studies import kernels_of, solve
from samples import SAMPLES

Calls = dict[tuple[str, str], list[tuple[Any, ...]]]
_SECONDS, _MOST_CALLS, _ROUNDS = 3, 60, 7
# Shorter calls measure Python's overhead and not the code.
_SHORTEST_SECONDS = 2e-4


def questions() -> Iterator[tuple[Line, Settings]]:
    for sample in SAMPLES:
        yield read_line(sample.path), Settings(sample.study, time_limit=_SECONDS)
    for name, (make, settings) in CASES.items():
        if name.endswith(("usual", "ten times")):
            yield make(), replace(settings, time_limit=_SECONDS)
    yield plain_line(1000), Settings("balance", cycle_time=61, time_limit=_SECONDS)


def recorded_calls() -> Calls:
    calls: Calls = defaultdict(list)

    def recording(key: tuple[str, str], function: Callable[..., Any]) -> Callable[..., Any]:
        def call(*arguments: Any) -> Any:
            before, began = copy.deepcopy(arguments) if len(calls[key]) < _MOST_CALLS else None, time.perf_counter()
            answer = function(*arguments)
            if before and time.perf_counter() - began > _SHORTEST_SECONDS:
                calls[key].append(before)
            return answer

        return call

    for name in kernels_of():
        module = kernels.load(name, Run(3600))
        for attribute, item in list(vars(module).items()):
            if getattr(item, "signatures", None) and item.stats.cache_path:
                setattr(module, attribute, recording((name, attribute), item))
    for line, settings in questions():
        solve(line, settings)
    return {key: made for key, made in calls.items() if made}


def _numbers(thing: object) -> bytes:
    if isinstance(thing, tuple):
        return b"".join(map(_numbers, thing))
    if isinstance(thing, np.ndarray) and thing.dtype.names:
        # The padding between a record's fields holds whatever was in memory.
        return _numbers(tuple(thing[name] for name in thing.dtype.names))
    return b"" if thing is None else np.asarray(thing).tobytes()


def repeat(calls: Calls) -> dict[tuple[str, str], tuple[float, str]]:
    """For each function, the time of its calls, each at its fastest, and a digest of all that they wrote."""
    found = {}
    for (name, attribute), made in calls.items():
        function, total, written = getattr(kernels.compile_here(name), attribute), 0.0, hashlib.sha256()
        for original in made:
            times = []
            for _ in range(_ROUNDS):
                arguments, began = copy.deepcopy(original), time.perf_counter()
                answer = function(*arguments)
                times.append(time.perf_counter() - began)
            total += min(times)
            written.update(_numbers((answer, arguments)))
        found[name, attribute] = total, written.hexdigest()
    return found


def repeated_with(environment: dict[str, str], path: Path) -> dict[tuple[str, str], tuple[float, str]]:
    command = [sys.executable, "-m", "benchmarks.processor", "repeat", str(path)]
    return pickle.loads(subprocess.check_output(command, env=os.environ | environment))


if __name__ == "__main__":
    if sys.argv[1:2] == ["repeat"]:
        sys.stdout.buffer.write(pickle.dumps(repeat(pickle.loads(Path(sys.argv[2]).read_bytes()))))
        sys.exit()
    options(__doc__)
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder) / "calls").write_bytes(pickle.dumps(recorded_calls()))
        own, generic = repeated_with({}, path), repeated_with(shipped.PROCESSOR | {"LINEWRIGHT_HOME": folder}, path)
    rows = [
        [f"`{'.'.join(key).removeprefix('planner.')}`", round(seconds * 1000), generic[key][0] / seconds,
         "same" if generic[key][1] == digest else "DIFFERENT"]
        for key, (seconds, digest) in own.items()
    ]  # fmt: skip
    method = "Calls recorded from the samples and from invented lines. The ratio is the time for any x86-64 processor "
    method += "over the time for this one. The answers are compared bit for bit."
    record("processor", method, ["Function", "ms, this processor", "Ratio", "Answers"], rows)
