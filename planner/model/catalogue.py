"""Finds the studies, as plug-ins are found: each is a package under `planner.studies` with a `spec` module.

They are found by name when first asked for, so no import points from here up to them.
"""

import importlib
import pkgutil
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any

from planner.model.problems import InputError

_HOME = "planner.studies"


@cache
def specs() -> dict[str, Any]:
    """Name -> its `planner.evaluation.spec.StudySpec`, in the order of the menus."""
    packages = [item.name for item in pkgutil.iter_modules(importlib.import_module(_HOME).__path__) if item.ispkg]
    found = [importlib.import_module(f"{_HOME}.{package}.spec").SPEC for package in packages]
    return {spec.name: spec for spec in sorted(found, key=lambda spec: spec.rank)}


def spec_named(study: str) -> Any:
    if study not in specs():
        raise InputError(f'There is no study "{study}". Choose one of: {", ".join(specs())}.')
    return specs()[study]


@contextmanager
def registered(spec: Any) -> Iterator[None]:
    """Offers a study that lives elsewhere."""
    specs()[spec.name] = spec
    try:
        yield
    finally:
        del specs()[spec.name]
