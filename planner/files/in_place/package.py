"""The parts of an .xlsx file and the links between them. A part that nobody changes keeps its bytes."""

import io
import posixpath
import re
import zipfile
from collections.abc import Iterator
from itertools import count
from typing import Any
from urllib.parse import unquote

from lxml import etree

from planner.files.export.rows import zipped

Element = Any
MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
LINK_KINDS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
LINK_ID = f"{{{LINK_KINDS}}}id"
WORKBOOK, _TYPES = "xl/workbook.xml", "[Content_Types].xml"
_NO_LINKS = b'<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships"/>'


def main(tag: str) -> str:
    return f"{{{MAIN}}}{tag}"


def local_name(element: Element) -> str:
    return str(element.tag).rpartition("}")[2]


def add_child(parent: Element, tag: str, **attributes: str) -> Element:
    """In its parent's namespace."""
    return etree.SubElement(parent, f"{{{etree.QName(parent).namespace}}}{tag}", attributes)


def drop(element: Element, with_empty_parent: bool = True) -> None:
    """Excel refuses a list that is empty, or whose count is wrong."""
    parent = element.getparent()
    parent.remove(element)
    if "count" in parent.attrib:
        parent.set("count", str(len(parent)))
    if with_empty_parent and not len(parent) and parent.getparent() is not None:
        drop(parent)


def _listing(part: str) -> str:
    folder, name = posixpath.split(part)
    return posixpath.join(folder, "_rels", f"{name}.rels")


class Package:
    def __init__(self, data: bytes) -> None:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            self.parts = {name: archive.read(name) for name in archive.namelist() if not name.endswith("/")}
        self._trees: dict[str, Element] = {}
        self._first_state: dict[str, bytes] = {}

    def tree(self, part: str) -> Element:
        """Changes to it are saved."""
        if part not in self._trees:
            parser = etree.XMLParser(resolve_entities=False, no_network=True, huge_tree=True)
            self._trees[part] = etree.fromstring(self.parts[part], parser)
            self._first_state[part] = self._text(part)
        return self._trees[part]

    def _text(self, part: str) -> bytes:
        return bytes(
            etree.tostring(self._trees[part].getroottree(), xml_declaration=True, encoding="UTF-8", standalone=True)
        )

    def links(self, part: str) -> Iterator[tuple[Element, str]]:
        """Each link to another part of this file, with that part. "" is the file itself."""
        for link in list(self.tree(_listing(part))) if _listing(part) in self.parts else ():
            path = posixpath.join(posixpath.dirname(part), link.get("Target", ""))
            names = (posixpath.normpath(name).lstrip("/") for name in (path, unquote(path)))
            if link.get("TargetMode") != "External" and (target := next((n for n in names if n in self.parts), None)):
                yield link, target

    def linked(self, part: str, *kinds: str) -> list[str]:
        return [target for link, target in self.links(part) if link.get("Type").rpartition("/")[2] in kinds]

    def sheets(self) -> dict[str, tuple[Element, str]]:
        """Name -> its entry in the workbook, and its part."""
        targets = {link.get("Id"): target for link, target in self.links(WORKBOOK)}
        entries = self.tree(WORKBOOK).iter(main("sheet"))
        return {
            entry.get("name"): (entry, targets[entry.get(LINK_ID)])
            for entry in entries
            if entry.get(LINK_ID) in targets
        }

    def link(self, part: str, kind: str, target: str, name: str = "") -> str:
        self.parts.setdefault(_listing(part), _NO_LINKS)
        listing = self.tree(_listing(part))
        taken = {link.get("Id") for link in listing}
        name = name or next(free for number in count(1) if (free := f"rId{number}") not in taken)
        add_child(
            listing, "Relationship", Id=name, Type=kind, Target=posixpath.relpath(target, posixpath.dirname(part))
        )
        return name

    def content_type(self, part: str) -> str:
        types = self.tree(_TYPES)
        own = (item for item in types if item.get("PartName") == f"/{part}")
        usual = (item for item in types if item.get("Extension", "").lower() == part.rpartition(".")[2].lower())
        return str(next((item.get("ContentType") for items in (own, usual) for item in items), ""))

    def set_content_type(self, part: str, kind: str) -> None:
        types = self.tree(_TYPES)
        if self.content_type(part) != kind:
            self._forget_type(part)
            add_child(types, "Override", PartName=f"/{part}", ContentType=kind)

    def _forget_type(self, part: str) -> None:
        for item in [item for item in self.tree(_TYPES) if item.get("PartName") == f"/{part}"]:
            drop(item, with_empty_parent=False)

    def add(self, like: str, data: bytes, content_type: str) -> str:
        """Under a free name of the same pattern."""
        stem, suffix = posixpath.splitext(like)
        taken = {name.casefold() for name in self.parts}
        names = (f"{re.sub(r'[0-9]+$', '', stem)}{number}{suffix}" for number in count(1))
        part = like if like.casefold() not in taken else next(name for name in names if name.casefold() not in taken)
        self.parts[part] = data
        self.set_content_type(part, content_type)
        return part

    def unlink(self, part: str, target: str) -> None:
        """The target goes too, with all that it links to, unless another part still needs it."""
        for link in [link for link, other in self.links(part) if other == target]:
            drop(link, with_empty_parent=False)
        owners = ["", *(name for name in self.parts if name != target and _listing(name) in self.parts)]
        if target in self.parts and not any(other == target for owner in owners for _, other in self.links(owner)):
            for _, further in list(self.links(target)):
                self.unlink(target, further)
            self._forget_type(target)
            for name in (target, _listing(target)):
                for store in (self.parts, self._trees, self._first_state):
                    store.pop(name, None)

    def to_bytes(self) -> bytes:
        texts = {name: self._text(name) for name in self._trees}
        return zipped(self.parts | {name: text for name, text in texts.items() if text != self._first_state[name]})
