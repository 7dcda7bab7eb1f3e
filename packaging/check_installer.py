"""Installs, upgrades and uninstalls a stand-in payload under Wine. Needs Debian's nsis, wine and wine64."""

import os
import subprocess
import tempfile
from pathlib import Path

from icon import write_icon
from installer import compile_installer

UNINSTALL = r"HKCU\Software\Microsoft\Windows\CurrentVersion\Uninstall\Linewright"
XLSX, DOCUMENT = r"HKCU\Software\Classes\.xlsx", r"HKCU\Software\Classes\Linewright.Workbook"
PROGRAMS = {"linewright.exe", "linewright-window.exe"}


def wine(*command: str | Path) -> str:
    done = subprocess.run(["wine", *map(str, command)], capture_output=True, encoding="utf-8", errors="replace")
    subprocess.run(["wineserver", "--wait"], check=True)
    return done.stdout if done.returncode == 0 else ""


def keys(name: str) -> str:
    return wine("reg", "query", name, "/s")


def stand_in(work: Path, version: str, names: set[str]) -> Path:
    for name in names:
        (work / version / name).parent.mkdir(parents=True, exist_ok=True)
        (work / version / name).write_text(version, encoding="ascii")
    # A 64-bit installer, since Debian's wine runs 32-bit programs only with a second architecture installed.
    return compile_installer(work / version, work / "icon.ico", version, work / f"{version}.exe", "amd64-unicode")


def files_in(folder: Path) -> set[str]:
    return {path.relative_to(folder).as_posix() for path in folder.rglob("*") if path.is_file()}


def expect(what: str, holds: object) -> None:
    print("ok    " if holds else "FAILED", what)
    if not holds:
        raise SystemExit(1)


def check(work: Path) -> None:
    old, new = PROGRAMS | {"_internal/old/a.dll", "_internal/é $1.txt"}, PROGRAMS | {"_internal/b.dll"}
    write_icon(work / "icon.ico")
    wine("reg", "add", XLSX, "/ve", "/d", "Excel.Sheet.12")
    wine("reg", "add", rf"{XLSX}\OpenWithProgids", "/v", "Excel.Sheet.12")
    excel = keys(XLSX)

    wine(stand_in(work, "1.0.0", old), "/S")
    (home,) = (work / "wine").glob("drive_c/users/*/AppData/Local/Programs/Linewright")
    (shortcut,) = (work / "wine").glob("drive_c/users/*/AppData/Roaming/**/Start Menu/Programs/Linewright.lnk")
    expect("install: the files, in the user's own folder", files_in(home) == old | {"uninstall.exe"})
    expect("install: Open with", "Linewright.Workbook" in keys(XLSX) and 'window.exe" "%1"' in keys(DOCUMENT))
    expect("install: Excel keeps .xlsx", "Excel.Sheet.12" in wine("reg", "query", XLSX, "/ve"))

    (home / "_internal" / "mine.xlsx").write_bytes(b"the user's own")
    wine(stand_in(work, "1.1.0", new), "/S")
    expect("upgrade: old files go, the user's stay", files_in(home) == new | {"uninstall.exe", "_internal/mine.xlsx"})
    expect(
        "upgrade: the new version", "1.1.0" in keys(UNINSTALL) and (home / "linewright.exe").read_bytes() == b"1.1.0"
    )
    expect("upgrade: the Start menu entry", shortcut.exists())

    wine(home / "uninstall.exe", "/S")
    expect(
        "uninstall: only the user's file is left", files_in(home) == {"_internal/mine.xlsx"} and not shortcut.exists()
    )
    expect("uninstall: the keys are as before", (keys(UNINSTALL), keys(DOCUMENT), keys(XLSX)) == ("", "", excel))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        os.environ |= {"WINEPREFIX": f"{folder}/wine", "WINEDEBUG": "-all", "LC_ALL": "C.UTF-8"}
        os.environ["WINEDLLOVERRIDES"] = "mscoree,mshtml=;winemenubuilder.exe=d"
        check(Path(folder))
