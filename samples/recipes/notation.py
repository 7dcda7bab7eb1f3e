"""Recipes list their tasks as text: one row a line, with | between the columns."""


def rows(table: str) -> list[list[str]]:
    return [[cell.strip() for cell in row.split("|")] for row in table.strip().splitlines()]


def named(prefix: str, numbers: str) -> tuple[str, ...]:
    return tuple(f"{prefix}{int(number):02}" for number in numbers.split())
