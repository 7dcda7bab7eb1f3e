"""Builds dist/linewright, a portable zip and, on Windows, the installer. Needs Python, and NSIS for the installer."""

import os
import platform
import runpy
import shutil
import subprocess
import sys
import venv
import zipfile
from pathlib import Path

from installer import compile_installer

HERE = Path(__file__).resolve().parent
PROJECT = HERE.parent
WORK, DIST = PROJECT / "build", PROJECT / "dist"
BUNDLE = DIST / "linewright"
VERSION: str = runpy.run_path(str(PROJECT / "planner" / "__init__.py"))["__version__"]


def pinned_python() -> Path:
    """An environment of its own, so that nothing unpinned can get into the bundle."""
    python = WORK / "venv" / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
    if not python.exists():
        venv.create(WORK / "venv", with_pip=True)
    pins = ("-r", str(HERE / "requirements.txt"), "-r", str(HERE / "build-requirements.txt"))
    run(python, "-m", "pip", "install", "--quiet", "--disable-pip-version-check", "--no-deps", *pins)
    run(python, "-m", "pip", "check")
    return python


def run(*command: str | Path) -> None:
    subprocess.run(list(map(str, command)), check=True, cwd=PROJECT)


def build_bundle(python: Path) -> None:
    run(python, HERE / "icon.py", WORK / "linewright.ico")
    folders = ("--workpath", WORK / "pyinstaller", "--distpath", DIST)
    run(python, "-m", "PyInstaller", "--noconfirm", "--log-level", "WARN", *folders, HERE / "linewright.spec")
    if os.name != "nt":
        (BUNDLE / "linewright-window").symlink_to("linewright")
        strip_symbols()
    run(python, HERE / "notices.py", BUNDLE / "THIRD-PARTY-NOTICES.txt")
    shutil.copytree(PROJECT / "samples", BUNDLE / "Samples", ignore=shutil.ignore_patterns("*.py", "recipes", "__*"))


def strip_symbols() -> None:
    """Libraries that a wheel has relinked into its own `name.libs` folder do not survive strip."""
    libraries = [path for path in BUNDLE.rglob("*.so*") if not path.is_symlink() and path.parent.suffix != ".libs"]
    run("strip", "--strip-unneeded", *libraries)


def write_zip(path: Path) -> Path:
    """Links stay links, or every shared library would be in it twice."""
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for file in sorted(BUNDLE.rglob("*")):
            name = file.relative_to(DIST).as_posix()
            if file.is_symlink():
                link = zipfile.ZipInfo(name)
                link.external_attr = file.lstat().st_mode << 16
                archive.writestr(link, str(file.readlink()))
            elif file.is_file():
                archive.write(file, name)
    return path


def main() -> int:
    try:
        build_bundle(pinned_python())
        name = f"linewright-{VERSION}-{platform.system()}-{platform.machine()}".lower()
        print(BUNDLE, write_zip(DIST / f"{name}.zip"), sep="\n")
        if os.name == "nt":
            print(compile_installer(BUNDLE, WORK / "linewright.ico", VERSION, DIST / f"linewright-{VERSION}-setup.exe"))
    except (subprocess.CalledProcessError, FileNotFoundError) as failure:
        print(f"The build failed: {failure}", file=sys.stderr)
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
