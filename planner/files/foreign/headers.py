"""What a header names beside its role: a product or a station."""

import re

from planner.files import schema
from planner.files.foreign.blocks import Block
from planner.files.foreign.choices import LISTS
from planner.files.vocabulary import ADJUSTMENT, PRODUCT, STATION, UNITS, header_role, unit_in, words


def product_name(block: Block, column: int) -> str:
    """What is left of a time column's header without the word for time and the unit."""
    if column in block.groups:
        above, own = block.groups[column]
        return above if header_role(own) == "time" != header_role(above) else own
    header = block.key(column)
    heading = schema.heading("Tasks", header)
    if heading and heading.product:
        return heading.product
    header = re.sub(r"[(\[][^)\]]*[)\]]", lambda bracket: "" if unit_in(bracket[0]) else bracket[0], header)
    parts = [
        part
        for part in re.split(r"[\s_]+", header)
        if header_role(part) not in ("time", *LISTS) and not (len(part) > 1 and words(part) in UNITS)
    ]
    return " ".join(parts).strip(" :-–()[]") or block.key(column)


def names_product(block: Block, column: int) -> bool:
    """ "Time 1" and "Time 2" may as well be two stopwatch readings, and "Setup time" is no product."""
    name = product_name(block, column)
    if column in block.groups:
        vague = re.search(
            r"\b(min|max|mean|avg|average|obs\w*|standard|std|normal|manual|machine|auto|walk\w*|operator)\b",
            words(name),
        )
        return not vague and not ADJUSTMENT.search(words(name)) and (not name.isdigit() or len(name) > 2)
    if block.key(column) != block.headers[column]:
        return False  # The header stands twice, and the column's letter is no product's name.
    return ":" in block.headers[column].split("(")[0] or bool(
        PRODUCT.search(words(name)) or re.fullmatch(r"[A-Z]|[A-Z][A-Z-]*\d[\w/-]*", name)
    )


def is_code(header: str) -> bool:
    """Such as A, PX-200, K2/K4 or 2.5x12xl, but not "Time 1"."""
    return bool(re.fullmatch(r"[A-Z]型?|[^a-z]*\d[^a-z]*|\S*\d\S*", header))


def names_station(text: str) -> bool:
    """One station, by its number or letter."""
    is_station = STATION.search(words(text)) or re.fullmatch(r"(?i)w?s ?\d+", text)
    return bool(is_station and re.search(r"\d|\b[a-z]$", words(text)))
