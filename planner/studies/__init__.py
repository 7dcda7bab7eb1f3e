"""The studies. `solve` is the way in; each study is imported only when it is asked for."""

import threading
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import partial

from planner.engines import kernels
from planner.engines.cpp_runtime import require_cpp_runtime
from planner.engines.run import OutOfTime, Run, TooLarge
from planner.evaluation.rules import unapplied_data
from planner.evaluation.spec import spec_of, specs
from planner.model import InputError, Line, Result, Settings
from planner.model.checks import check_line, untimed_tasks
from planner.model.fingerprint import fingerprint
from planner.model.problems import errors_in, note
from planner.solving.findings import Findings, Listener
from planner.solving.what_if import sweep

_SECONDS_TO_JUDGE_A_TASK = 3.5e-5
# Each takes half a gigabyte.
_MOST_COMPILERS = 3

__all__ = ["solve", "warm_up"]


def __getattr__(name: str) -> dict[str, tuple[str, ...]]:
    """`KERNELS` is each compiled search, and the studies that need it by default."""
    if name != "KERNELS":
        raise AttributeError(name)
    modules = dict.fromkeys(module for spec in specs().values() for module in spec.kernels)
    return {module: tuple(spec.name for spec in specs().values() if spec.kernels.get(module)) for module in modules}


def solve(
    line: Line, settings: Settings, listener: Listener | None = None, cancel: threading.Event | None = None
) -> Result:
    """Answer the question in `settings`. `listener` hears of each better result, from another thread.

    Setting `cancel` ends the search with the best so far. Raises InputError where the data cannot be used.
    """
    require_cpp_runtime()
    run = Run(settings.seconds, settings.seed, settings.threads, cancel)
    stated, line = line, line.in_order(settings.task_order)
    if faults := errors_in(check_line(line)):
        raise InputError(*faults)
    if settings.vary:
        result = sweep(line, settings, run, listener, lambda asked, part: _solve_once(line, asked, part, None))
    else:
        result = _solve_once(line, settings, run, listener)
    return replace(result, fingerprint=fingerprint(stated))


def _solve_once(line: Line, settings: Settings, run: Run, listener: Listener | None) -> Result:
    findings = Findings(line, settings, run.part(run.remaining - _time_to_hand_over(line, run)), listener)
    findings.problems += [*untimed_tasks(line), *unapplied_data(line, settings)]
    try:
        result = spec_of(settings).solve(findings)
    except OutOfTime as ending:
        if isinstance(ending, TooLarge):
            findings.problems.append(note("The exact model of this line would not fit in memory, and was left out."))
        result = findings.result(findings.is_proven)
    finally:
        findings.close()
    return replace(result, seconds=round(run.elapsed, 3))


def _time_to_hand_over(line: Line, run: Run) -> float:
    """The last plan is written down and judged after the search, which on a very long line takes a while."""
    return min(run.seconds / 4, len(line.tasks) * len(line.product_names) * _SECONDS_TO_JUDGE_A_TASK)


def kernels_of(study: str | None = None) -> list[str]:
    """The compiled searches that a study needs by default, or all that there are."""
    if study:
        return [module for module, is_usual in specs()[study].kernels.items() if is_usual]
    return list(dict.fromkeys(module for spec in specs().values() for module in spec.kernels))


def load_if_compiled(study: str) -> None:
    """Loading takes about half a second, which a short time limit should not have to pay for."""
    for module in filter(kernels.is_compiled, kernels_of(study)):
        kernels.load(module, Run(60))


def warm_up(run: Run, study: str | None = None, load: bool = False) -> None:
    """Compile the searches of one study, or of all, ahead of their first use."""
    require_cpp_runtime()
    modules = kernels_of(study)
    with ThreadPoolExecutor(min(run.threads, _MOST_COMPILERS)) as compilers:
        list(compilers.map(partial(kernels.compile_aside, run=run), modules))
    if load:
        for module in modules:
            kernels.load(module, run)
