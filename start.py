"""Sets Linewright up in .venv beside this file, then runs it. Needs nothing but Python.

python start.py              open the window on a sample
python start.py test         run the linters and the tests
python start.py ARGUMENTS    the same as `linewright ARGUMENTS`
"""

import os
import subprocess
import sys
import venv
from pathlib import Path

PROJECT = Path(__file__).resolve().parent
ENVIRONMENT = PROJECT / ".venv"
PROGRAMS = ENVIRONMENT / ("Scripts" if os.name == "nt" else "bin")
CHECKS = (
    ("python", "-m", "linewright.system_libraries"),
    ("ruff", "check", "."),
    ("ruff", "format", "--check", "."),
    ("mypy",),
    ("lint-imports",),
    ("linewright", "warm-up"),
)


def call(program: str, *arguments: str, folder: Path | None = PROJECT) -> int:
    return subprocess.call([str(PROGRAMS / program), *arguments], cwd=folder)


def set_up(requirement: str) -> int:
    """Installs once, and again when pyproject.toml has changed."""
    stamp = ENVIRONMENT / ("installed" + requirement.strip(".") + ".txt")
    wanted = (PROJECT / "pyproject.toml").read_text(encoding="utf-8")
    if stamp.exists() and stamp.read_text(encoding="utf-8") == wanted:
        return 0
    print("Installing Linewright and its libraries in .venv. This takes a minute or two, once.", file=sys.stderr)
    if not (PROGRAMS / ("pip.exe" if os.name == "nt" else "pip")).exists():
        venv.create(ENVIRONMENT, with_pip=True)
    status = call("python", "-m", "pip", "install", "--quiet", "--disable-pip-version-check", "-e", requirement)
    if status == 0:
        stamp.write_text(wanted, encoding="utf-8")
    return status


def test(pytest_arguments: list[str]) -> int:
    for check in CHECKS:
        if status := call(*check):
            return status
    return call("python", "-m", "pytest", "-n", "auto", "--maxprocesses", "4", *pytest_arguments)


def main(arguments: list[str]) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036
        print("Linewright needs Python 3.11 or later.", file=sys.stderr)
        return 2
    if arguments[:1] == ["test"]:
        return set_up(".[dev]") or test(arguments[1:])
    return set_up(".") or call("linewright", *(arguments or ["--sample"]), folder=None)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
