"""The studies. `solve` is the way in; each study is imported only when it is asked for."""

import importlib
import threading
from dataclasses import replace

from planner.engines import kernels
from planner.engines.run import OutOfTime, Run, TooLarge
from planner.model import InputError, Line, Result, Settings
from planner.model.checks import check_line
from planner.model.fingerprint import fingerprint
from planner.model.problems import errors_in, note
from planner.solving.causes import unapplied_data
from planner.solving.findings import Findings, Listener
from planner.studies.what_if import sweep

_SECONDS_TO_JUDGE_A_TASK = 3.5e-5
_PACKAGES = {"allocate": "allocation"}
# Each compiled search, and the studies that need it by default.
KERNELS = {
    "planner.studies.allocation.kernel": ("allocate",),
    "planner.solving.stations.kernel": ("balance", "changeover"),
    "planner.studies.changeover.kernel": ("changeover",),
    "planner.studies.transfer.kernel": ("transfer",),
    "planner.studies.transfer.repack_kernel": ("transfer",),
    "planner.studies.modular.kernel": ("modular",),
    "planner.studies.changeover.constructive_kernel": (),
    "planner.studies.transfer.split_kernel": (),
}


def solve(
    line: Line, settings: Settings, listener: Listener | None = None, cancel: threading.Event | None = None
) -> Result:
    """Answer the question in `settings`. `listener` hears of each better result, from another thread.

    Setting `cancel` ends the search with the best so far. Raises InputError where the data cannot be used.
    """
    run = Run(settings.seconds, settings.seed, settings.threads, cancel)
    if faults := errors_in(check_line(line)):
        raise InputError(*faults)
    if settings.vary:
        result = sweep(settings, run, listener, lambda asked, part: _solve_once(line, asked, part, None))
    else:
        result = _solve_once(line, settings, run, listener)
    return replace(result, fingerprint=fingerprint(line))


def _solve_once(line: Line, settings: Settings, run: Run, listener: Listener | None) -> Result:
    study = importlib.import_module(f"planner.studies.{_PACKAGES.get(settings.study, settings.study)}")
    findings = Findings(line, settings, run.part(run.remaining - _time_to_hand_over(line, run)), listener)
    findings.problems += unapplied_data(line, settings)
    try:
        result: Result = study.solve(findings)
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


def load_if_compiled(study: str) -> None:
    """Loading takes about half a second, which a short time limit should not have to pay for."""
    for module, users in KERNELS.items():
        if study in users and kernels.is_compiled(module):
            kernels.load(module, Run(60))


def warm_up(run: Run, study: str | None = None, load: bool = False) -> None:
    """Compile the searches of one study, or of all, ahead of their first use."""
    for module, users in KERNELS.items():
        if study is None or study in users:
            (kernels.load if load else kernels.compile_aside)(module, run)
