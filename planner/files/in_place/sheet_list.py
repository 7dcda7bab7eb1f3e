"""Takes sheets out of a file, and puts in those of a file that openpyxl has just written."""

import copy
import re
from collections.abc import Collection, Sequence

from lxml import etree

from planner.files.in_place.package import LINK_ID, LINK_KINDS, WORKBOOK, Element, Package, drop, local_name, main
from planner.files.in_place.styles import Styles

_STYLE = re.compile(rb'(<(?:c|row) [^>]*?\bs="|<col [^>]*?\bstyle=")(\d+)')
_BEFORE_NAMES = ("sheets", "functionGroups", "externalReferences")


class SheetList:
    """Names and views count sheets by their place, so they are set right in `close`."""

    def __init__(self, package: Package, styles: Styles) -> None:
        self._package, self._styles, self._book = package, styles, package.tree(WORKBOOK)
        self._entries = self._book.find(main("sheets"))
        titles = [entry.get("name") for entry in self._entries]
        local = (name for name in self._book.iter(main("definedName")) if name.get("localSheetId"))
        self._scopes = [(name, titles[int(name.get("localSheetId"))]) for name in local]
        self._view = self._book.find(f"{main('bookViews')}/*")
        active = int(self._view.get("activeTab", 0)) if self._view is not None else 0
        self._active = titles[min(active, len(titles) - 1)]

    def remove(self, titles: Collection[str], keeps_place: Collection[str]) -> None:
        for title, (entry, part) in self._package.sheets().items():
            if title in titles:
                self._package.unlink(WORKBOOK, part)
                entry.set(LINK_ID, "") if title in keeps_place else drop(entry)
        for name, title in list(self._scopes):
            if title in titles and (title not in keeps_place or name.get("name").startswith("_xlnm.")):
                self._scopes.remove((name, title))
                drop(name)

    def take_all(self, source: Package, data_sheets: Collection[str], last_data_sheet: str) -> None:
        """A sheet takes the place of the one of its name. New data follows the data; all else goes to the end.

        The last sheet of the source is the hidden one.
        """
        styles, entries = Styles(source), {entry.get("name"): entry for entry in self._entries}
        last = list(source.sheets().values())[-1][1]
        for title, (_, part) in source.sheets().items():
            pieces = _STYLE.split(source.parts[part])
            taken = {old: self._styles.take(styles, old.decode()).encode() for old in dict.fromkeys(pieces[2::3])}
            pieces[2::3] = map(taken.__getitem__, pieces[2::3])
            xml = b"".join(pieces)
            source.parts[part] = xml if title == self._active else xml.replace(b' tabSelected="1"', b"", 1)
            if title not in entries:
                number = max(int(entry.get("sheetId")) for entry in self._entries) + 1
                entries[title] = etree.SubElement(self._entries, main("sheet"), name=title, sheetId=str(number))
                if part == last:
                    entries[title].set("state", "hidden")
                if title in data_sheets and last_data_sheet:
                    entries[last_data_sheet].addnext(entries[title])
            link = self._package.link(WORKBOOK, f"{LINK_KINDS}/worksheet", self._copy(source, part))
            entries[title].set(LINK_ID, link)
        titles = list(source.sheets())
        for name in source.tree(WORKBOOK).iter(main("definedName")):
            self._names().append(own := copy.deepcopy(name))
            self._scopes.append((own, titles[int(name.get("localSheetId"))]))

    def lead_with(self, titles: Sequence[str]) -> None:
        entries = {entry.get("name"): entry for entry in self._entries}
        for place, title in enumerate(titles):
            self._entries.insert(place, entries[title])

    def _copy(self, source: Package, part: str) -> str:
        own = self._package.add(part, source.parts[part], source.content_type(part))
        for link, target in source.links(part):
            self._package.link(own, link.get("Type"), self._copy(source, target), link.get("Id"))
        return own

    def _names(self) -> Element:
        if self._book.find(main("definedNames")) is None:
            before = [child for child in self._book if local_name(child) in _BEFORE_NAMES][-1]
            before.addnext(etree.Element(main("definedNames")))
        return self._book.find(main("definedNames"))

    def close(self) -> None:
        titles = [entry.get("name") for entry in self._entries]
        for name, title in self._scopes:
            name.set("localSheetId", str(titles.index(title)))
        if self._view is not None:
            visible = (entry.get("name") for entry in self._entries if entry.get("state", "visible") == "visible")
            active = titles.index(self._active if self._active in titles else next(visible))
            self._view.set("activeTab", str(active))
            self._view.set("firstSheet", str(0))
