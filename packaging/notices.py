"""Gathers the licences of everything in the bundle into one file."""

import re
import sys
import sysconfig
from collections.abc import Iterator
from importlib import metadata
from pathlib import Path

HERE = Path(__file__).resolve().parent
_LICENCE_FILE = re.compile(r"(?i)licen[cs]e|copying|notice")


def _sections() -> Iterator[tuple[str, str]]:
    yield "Third-party software in Linewright", (HERE / "licences" / "introduction.txt").read_text(encoding="utf-8")
    places = (Path(sys.base_prefix) / "LICENSE.txt", Path(sysconfig.get_path("stdlib")) / "LICENSE.txt")
    yield "Python", next((_text(path) for path in places if path.exists()), "Python Software Foundation License")
    pins = (HERE / "requirements.txt").read_text(encoding="utf-8")
    for name in (*re.findall(r"(?m)^([\w-]+)==", pins), "pyinstaller"):
        library = metadata.distribution(name)
        files = [file for file in library.files or () if _LICENCE_FILE.search(file.name) and ".py" not in file.suffix]
        stated = library.metadata.get("License-Expression") or library.metadata.get("License") or ""
        texts = dict.fromkeys(_text(Path(file.locate())) for file in files)
        yield f"{name} {library.version}", "\n\n".join([stated.strip(), *texts]).strip()
    for path in sorted((HERE / "licences").glob("*-*.txt")):
        yield path.stem, _text(path)


def _text(path: Path) -> str:
    return path.read_text(encoding="utf-8", errors="replace")


if __name__ == "__main__":
    parts = [f"{'=' * 79}\n{title}\n{'=' * 79}\n\n{text}\n" for title, text in _sections()]
    Path(sys.argv[1]).write_text("\n".join(parts), encoding="utf-8")
