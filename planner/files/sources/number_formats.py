"""Whether a number format shows a date or a clock time."""

import re
import zipfile

from defusedxml import ElementTree

BUILT_IN = {
    **dict.fromkeys(("14", "15", "16", "17", "22"), "d"),
    **dict.fromkeys(("18", "20"), "h:mm"),
    **dict.fromkeys(("19", "21", "45", "46", "47"), "mm:ss"),
}


def number_kind(code: str) -> str:
    """ "date", "clock", "hours and minutes", or "" for an ordinary number."""
    letters = re.sub(r'"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]|general|am/pm', "", code.lower().split(";")[0])
    if re.search("[dy]", letters):
        return "date"
    return "clock" if "s" in letters else "hours and minutes" if "h" in letters else "clock" if "[m" in letters else ""


def kinds_by_style(archive: zipfile.ZipFile) -> dict[bytes, str]:
    """For the styles that show no ordinary number."""
    if "xl/styles.xml" not in archive.namelist():
        return {}
    root = ElementTree.fromstring(archive.read("xl/styles.xml"))
    codes = BUILT_IN | {item.get("numFmtId"): item.get("formatCode", "") for item in root.iterfind("{*}numFmts/*")}
    kinds = (number_kind(codes.get(item.get("numFmtId"), "")) for item in root.iterfind("{*}cellXfs/*"))
    return {str(style).encode(): kind for style, kind in enumerate(kinds) if kind}
