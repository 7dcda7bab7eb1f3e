"""Cell formats: those of new sheets join the file's own, which keep their numbers."""

import copy

from lxml import etree

from planner.files.in_place.package import LINK_KINDS, MAIN, WORKBOOK, Element, Package, add_child, main
from planner.files.sources.number_formats import BUILT_IN, number_kind

_FIRST_OWN_FORMAT, _GENERAL, _LONG_CLOCK = 164, "0", "46"
_ORDER = ("numFmts", "fonts", "fills", "borders", "cellStyleXfs", "cellXfs")
_LEAST_STYLES = (
    f'<styleSheet xmlns="{MAIN}"><fonts count="1"><font/></fonts><fills count="2">'
    '<fill><patternFill patternType="none"/>'
    '</fill><fill><patternFill patternType="gray125"/></fill></fills><borders count="1"><border/></borders>'
    '<cellStyleXfs count="1"><xf/></cellStyleXfs><cellXfs count="1"><xf/></cellXfs></styleSheet>'
)
_STYLES_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.styles+xml"


def _essence(element: Element) -> object:
    return element.tag, sorted(element.attrib.items()), [_essence(child) for child in element]


class Styles:
    def __init__(self, package: Package) -> None:
        if not package.linked(WORKBOOK, "styles"):
            package.link(
                WORKBOOK, f"{LINK_KINDS}/styles", package.add("xl/styles.xml", _LEAST_STYLES.encode(), _STYLES_TYPE)
            )
        self._root = package.tree(package.linked(WORKBOOK, "styles")[0])
        self._numbers: dict[str, dict[str, int]] = {}
        self._taken: dict[tuple[int, str], str] = {}
        self._fitted: dict[tuple[str, bool], str] = {}

    def _list(self, name: str) -> Element:
        found = self._root.find(main(name))
        if found is None:
            earlier = sum(self._root.find(main(other)) is not None for other in _ORDER[: _ORDER.index(name)])
            self._root.insert(earlier, found := etree.Element(main(name)))
        return found

    def _number_of(self, name: str, element: Element) -> str:
        """An equal entry is used again, or each save would add to the list."""
        entries = self._list(name)
        if name not in self._numbers:
            self._numbers[name] = {repr(_essence(entry)): index for index, entry in enumerate(entries)}
        number = self._numbers[name].setdefault(repr(_essence(element)), len(entries))
        if number == len(entries):
            entries.append(copy.deepcopy(element))
            entries.set("count", str(len(entries)))
        return str(number)

    def _own_formats(self) -> dict[str, str]:
        return {item.get("numFmtId"): item.get("formatCode") for item in self._root.iterfind(f"{main('numFmts')}/*")}

    def _format_number(self, code: str) -> str:
        known = self._own_formats()
        if code not in known.values():
            number = (
                max([_FIRST_OWN_FORMAT - 1, *(int(item.get("numFmtId")) for item in self._root.iter(main("numFmt")))])
                + 1
            )
            add_child(formats := self._list("numFmts"), "numFmt", numFmtId=str(number), formatCode=code)
            formats.set("count", str(len(formats)))
        return next(number for number, other in self._own_formats().items() if other == code)

    def take(self, other: "Styles", style: str) -> str:
        """The number here of a style of another file."""
        if (id(other), style) not in self._taken:
            entry = copy.deepcopy(other._list("cellXfs")[int(style)])
            for name, attribute in (("fonts", "fontId"), ("fills", "fillId"), ("borders", "borderId")):
                entry.set(attribute, self._number_of(name, other._list(name)[int(entry.get(attribute, 0))]))
            if code := other._own_formats().get(entry.get("numFmtId")):
                entry.set("numFmtId", self._format_number(code))
            self._taken[id(other), style] = self._number_of("cellXfs", entry)
        return self._taken[id(other), style]

    def fitted(self, style: str, is_clock: bool) -> str:
        """The style, with another number format if its own would turn a number into a time or the reverse."""
        if (style, is_clock) not in self._fitted:
            entries = self._list("cellXfs")
            entry = copy.deepcopy(entries[int(style)]) if int(style) < len(entries) else etree.Element(main("xf"))
            number = entry.get("numFmtId", _GENERAL)
            kind = number_kind(self._own_formats().get(number) or BUILT_IN.get(number, ""))
            fits = kind in ("clock", "hours and minutes") if is_clock else not kind
            entry.attrib.update({"numFmtId": _LONG_CLOCK if is_clock else _GENERAL, "applyNumberFormat": "1"})
            self._fitted[style, is_clock] = style if fits else self._number_of("cellXfs", entry)
        return self._fitted[style, is_clock]
