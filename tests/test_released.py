"""Whatever a release offered, every later one offers too. Never change a file in `releases`; add one."""

import json
import os
import re
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

from planner.evaluation.spec import specs
from tests import released

PROJECT = Path(__file__).parents[1]
RELEASES = [json.loads(path.read_text(encoding="utf-8")) for path in sorted(PROJECT.glob("tests/releases/*.json"))]


def test_names_keep_their_fields_and_parameters_in_order():
    now = released.names()
    assert RELEASES
    for name, shape in (item for release in RELEASES for item in release["names"].items()):
        assert now[name][: len(shape)] == shape, name


@pytest.mark.parametrize(("part", "offered"), [("flags", released.flags), ("json", released.json_keys)])
def test_commands_keep_their_flags_and_keys(part, offered):
    now = offered()
    for name, items in (item for release in RELEASES for item in release[part].items()):
        assert set(items) - set(now[name]) == set(), name


def test_only_the_settings_name_a_study_outside_its_folder():
    quoted = re.compile(f"[\"']({'|'.join(specs())})[\"']")
    sources = [path for package in ("planner", "ui") for path in (PROJECT / package).rglob("*.py")]
    outside = [path for path in sources if PROJECT / "planner" / "studies" not in path.parents]
    assert [path.name for path in outside if quoted.search(path.read_text(encoding="utf-8"))] == ["settings.py"]


def test_declaring_the_studies_loads_no_solver():
    script = "import sys, planner.cli.arguments as a; a.build_parser(); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert not {"numpy", "numba", "ortools", "pulp", "PySide6"} & set(loaded)


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    """The built wheel, unpacked outside the checkout."""
    folder = tmp_path_factory.mktemp("wheel é")
    subprocess.run([sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", folder], cwd=PROJECT, check=True)
    with zipfile.ZipFile(next(folder.glob("*.whl"))) as wheel:
        wheel.extractall(folder / "site")
    return folder


def run_beside(installed, *arguments):
    environment = os.environ | {"PYTHONPATH": str(installed / "site"), "LINEWRIGHT_HOME": str(installed / "home")}
    return subprocess.run(
        [sys.executable, *arguments], cwd=installed, env=environment, capture_output=True, encoding="utf-8"
    )


def test_the_wheel_does_the_main_job_outside_the_checkout(installed):
    script = (
        "import linewright as lw, samples, resources, planner;"
        "result = lw.solve(lw.read_line(samples.SAMPLES[0].path), lw.Settings(mode='weight'));"
        "print(result.status, (resources.manual_folder() / 'index.md').exists(), 'site' in planner.__file__)"
    )
    assert run_beside(installed, "-c", script).stdout == "optimal True True\n"


def test_a_type_checker_finds_a_wrong_argument(installed):
    script = "import linewright\n\nplan: linewright.StationPlan\nlinewright.solve('line.xlsx', linewright.Settings())\n"
    (installed / "script.py").write_text(script, encoding="utf-8")
    said = run_beside(installed, "-m", "mypy", "--strict", "script.py").stdout
    assert 'Argument 1 to "solve" has incompatible type "str"; expected "Line"' in said and "Found 1 error" in said
