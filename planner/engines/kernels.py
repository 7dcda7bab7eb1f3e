"""Compiled search kernels: a per-user cache, filled by a child process so that Stop works and the window stays alive.

A kernel is a module or a package with a `warm_up()` that calls its compiled functions on a toy case.
A bundle has no use for the cache: see `shipped`.
"""

import contextlib
import hashlib
import importlib
import importlib.util
import platform
import re
import shutil
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from functools import cache
from pathlib import Path
from types import ModuleType
from typing import Any, TypeVar, cast

from planner.engines import processes, shipped
from planner.engines.run import POLL_SECONDS, Run
from planner.folders import user_folder

Function = TypeVar("Function", bound=Callable[..., Any])
_loaded: dict[str, ModuleType] = {}
_compilers: dict[str, "subprocess.Popen[bytes]"] = {}
_starting = threading.Lock()
_LONGEST_COMPILE_SECONDS = 120
_UNUSED_SECONDS = 30 * 86_400
_importing = threading.Lock()


def _numba() -> Any:
    if shipped.IS_PRESENT:
        shipped.choose_processor()
    import numba

    return numba


def kernel(function: Function) -> Function:
    jitted = _numba().njit(nogil=True, error_model="numpy")(function)
    if shipped.IS_PRESENT:
        shipped.attach(jitted)
    else:
        _cache_for_user(jitted, re.sub(r"(kernel)\..*", r"\1", function.__module__))
    return cast(Function, jitted)


def _cache_for_user(jitted: Any, module: str) -> None:
    """numba notices changes only in the function's own file, so each version of a kernel gets a folder of its own."""
    folder = _stamp(module).with_suffix("")
    if _touch(folder / "writable"):
        _numba().config.CACHE_DIR = str(folder)
        jitted.enable_caching()


def inlined(function: Function) -> Function:
    """For helpers of a hot loop: they skip reference counting, which outweighs their work, so may not allocate."""
    options: dict[str, Any] = {"_nrt": False, "forceinline": True, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    return cast(Function, _numba().njit(nogil=True, error_model="numpy", **options)(function))


def _sources(module: str) -> list[Path]:
    if getattr(sys, "frozen", False):
        return [Path(sys.executable)]
    home = Path(__file__).parents[2].joinpath(*module.split("."))
    return [*(sorted(home.glob("*.py")) or [home.with_suffix(".py")]), Path(__file__).with_name("dice.py")]


@cache
def _version_key(module: str) -> str:
    changes = [(source, source.stat().st_mtime) for source in _sources(module)]
    # When numba was installed tells its versions apart, and is known far sooner than its metadata is read.
    numba = importlib.util.find_spec("numba")
    installed = Path(numba.origin).stat().st_mtime if numba and numba.origin and Path(numba.origin).exists() else 0
    facts = (changes, sys.version, installed, platform.node())
    return hashlib.sha256(repr(facts).encode("utf-8", "replace")).hexdigest()[:16]


def _stamp(module: str) -> Path:
    return user_folder("cache") / f"{module}-{_version_key(module)}.ready"


def _clear_old_versions(module: str) -> None:
    """A month is long enough for another installation that shares the cache to have fallen out of use."""
    for stamp in user_folder("cache").glob(f"{module}-*.ready"):
        with contextlib.suppress(OSError):
            if time.time() - stamp.stat().st_mtime > _UNUSED_SECONDS:
                stamp.unlink()
                shutil.rmtree(stamp.with_suffix(""))


def is_loaded(module: str) -> bool:
    return module in _loaded


def is_compiled(module: str) -> bool:
    return shipped.IS_PRESENT or is_loaded(module) or _stamp(module).exists()


def _touch(path: Path) -> bool:
    """False without a folder to write to; the kernel is then compiled again next time."""
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.touch()
    except OSError:
        return False
    return True


def compile_here(module: str) -> ModuleType:
    with _importing:
        loaded = importlib.import_module(module)
        loaded.warm_up()
    if not shipped.IS_PRESENT:
        _touch(_stamp(module))
        _clear_old_versions(module)
    return loaded


def compile_aside(module: str, run: Run) -> bool:
    """Fill the cache without loading the kernel. False if the run ended first.

    The compiler then carries on, or a series of short runs would never get a compiled kernel.
    """
    while not is_compiled(module) and not run.over:
        with _starting:
            if module not in _compilers and not _is_busy_elsewhere(module):
                _touch(_stamp(module).with_suffix(".busy"))
                _compilers[module] = processes.start(processes.helper_command("compile", module))
            if module in _compilers and _compilers[module].poll() is not None:
                break
        time.sleep(POLL_SECONDS)
    return not run.over


def _is_busy_elsewhere(module: str) -> bool:
    try:
        return 0 <= time.time() - _stamp(module).with_suffix(".busy").stat().st_mtime < _LONGEST_COMPILE_SECONDS
    except OSError:
        return False


def stop_compiling() -> None:
    """End the compilers that this process started."""
    with _starting:
        while _compilers:
            module, process = _compilers.popitem()
            process.kill()
            process.wait()
            with contextlib.suppress(OSError):
                _stamp(module).with_suffix(".busy").unlink()


def load(module: str, run: Run) -> Any:
    """The module with its kernels ready to call, or None if the run ended first."""
    if module not in _loaded:
        if not compile_aside(module, run):
            return None
        _loaded[module] = compile_here(module)
    return _loaded[module]
