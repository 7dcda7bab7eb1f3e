"""Bad files get a message with sheet and cell, and never another exception."""

import contextlib
import zipfile
from random import Random

import pytest
from hypothesis import given

from planner.files import read, sources
from planner.files.sources import spreadsheet
from planner.model import InputError
from planner.model.checks import MOST_TASKS
from planner.model.problems import errors_in
from tests.answers import messages
from tests.files.sheets import plain, table, written
from tests.small_lines import seeds


def test_all_faults_are_listed_at_once(tmp_path):
    rows = table(
        Task=[1, 2, 3, 4, 5, 5, 7],
        Time=[20, -4, "=MYMACRO(B2)", "soon", 25, 8, "#REF!"],
        Predecessors=[None, 1, 1, 99, 4, 4, 5],
    )
    faults = errors_in(read(written(tmp_path, {"Work": rows})).problems)
    assert {(fault.place.sheet, fault.place.cell) for fault in faults} == {
        ("Work", cell) for cell in ("B3", "B4", "B5", "C5", "A7", "B8")
    }
    assert all(word in messages(faults) for word in ("negative", "formula", "soon", "99", "#REF!"))


def test_a_loop_is_spelt_out(tmp_path):
    rows = table(Task=["Cut", "Bend", "Weld", "Pack"], Time=[1, 2, 3, 4], Predecessors=["Weld", "Cut", "Bend", "Weld"])
    (fault,) = errors_in(read(written(tmp_path, rows)).problems)
    assert all(name in fault.message for name in ("Cut", "Bend", "Weld")) and "Pack" not in fault.message


def test_a_newer_format_is_refused(tmp_path):
    path = written(tmp_path, {"Line": [["Setting", "Value"], ["Format version", 4]], "Tasks": plain()})
    with pytest.raises(InputError, match="newer"):
        read(path)


@pytest.mark.parametrize(("data", "word"), [(b"", "empty"), (b"PK\x03\x04\0 cut", "damaged"), (b"hello", "damaged")])
def test_files_that_are_no_workbooks(tmp_path, data, word):
    (tmp_path / "line.xlsx").write_bytes(data)
    with pytest.raises(InputError, match=word):
        read(tmp_path / "line.xlsx")


@given(seed=seeds)
def test_a_damaged_workbook_gives_a_message_or_the_true_values(tmp_path, seed):
    dice, path = Random(seed), written(tmp_path, plain())
    whole, data = read(path).line, bytearray(path.read_bytes())
    for _ in range(dice.randint(1, 3)):
        data[dice.randrange(len(data))] = dice.randrange(256)
    path.write_bytes(data[: dice.choice([None, None, dice.randrange(len(data))])])
    with contextlib.suppress(InputError):
        assert read(path).line == whole


def test_an_archive_that_unpacks_to_too_much_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(spreadsheet, "MOST_UNPACKED_BYTES", 2**20)
    with zipfile.ZipFile(path := written(tmp_path, plain()), "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/filler.xml", b" " * 2**21)
    with pytest.raises(InputError, match="unpacks to 2 MB"):
        read(path)


def test_a_file_past_the_limit_is_refused_unread(tmp_path):
    with (tmp_path / "huge.csv").open("wb") as file:
        file.truncate(sources.MOST_BYTES + 2**20)
    with pytest.raises(InputError, match="up to 100 MB"):
        read(tmp_path / "huge.csv")


def test_too_many_tasks_are_refused(tmp_path):
    rows = "".join(f"T{n},5\n" for n in range(MOST_TASKS + 1))
    (tmp_path / "long.csv").write_text(f"Task,Time\n{rows}", encoding="ascii")
    with pytest.raises(InputError, match="20,000"):
        read(tmp_path / "long.csv")
