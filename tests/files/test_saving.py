"""The file on disk is always the old one or the whole new one."""

import errno
import os
import subprocess
import sys
from pathlib import Path

import openpyxl
import pytest

from planner import cli, studies
from planner.files import SaveError, read, read_line, replacing, save
from planner.model import Line, Pin, Task
from tests.files.sheets import plain, written
from tests.small_lines import chain

STALLED_SAVE = """
import os, sys, time
from planner.files import save
from tests.small_lines import chain

def stall(descriptor):
    os.ftruncate(descriptor, 100)
    print("half written", flush=True)
    time.sleep(600)

os.fsync = stall
save(chain(7, 8, 9), sys.argv[1])
"""


@pytest.fixture
def saved(tmp_path):
    save(chain(1, 2), tmp_path / "ligne é.xlsx")
    return tmp_path / "ligne é.xlsx"


def test_a_process_killed_while_saving_leaves_the_previous_file(saved):
    before = saved.read_bytes()
    command = [sys.executable, "-c", STALLED_SAVE, str(saved)]
    with subprocess.Popen(command, stdout=subprocess.PIPE, cwd=Path(__file__).parents[2]) as process:
        said = process.stdout.readline()
        process.kill()
    assert (said.strip(), saved.read_bytes()) == (b"half written", before)
    assert len(list(saved.parent.iterdir())) == 2
    save(chain(4), saved)
    assert list(saved.parent.iterdir()) == [saved]


def test_only_abandoned_temporary_files_of_other_workbooks_are_cleared(saved):
    old, fresh = (saved.with_name(f"~linewright-{name}.tmp") for name in ("0a1b2c3d", "4e5f6a7b"))
    old.touch(), fresh.touch(), os.utime(old, (0, 0))
    save(chain(4), saved)
    assert set(saved.parent.iterdir()) == {saved, fresh}


@pytest.mark.skipif(os.name == "nt", reason="Windows has no such bits")
@pytest.mark.parametrize("mode", [0o600, 0o664])
def test_a_save_keeps_the_files_permissions(saved, mode):
    saved.chmod(mode), os.utime(saved, (0, 0))
    save(chain(4), saved)
    assert saved.stat().st_mode & 0o777 == mode and saved.stat().st_mtime > 0


def change_elsewhere(path):
    book = openpyxl.load_workbook(path)
    book["Tasks"]["B2"] = 99
    book.save(path)
    return path.read_bytes()


@pytest.mark.parametrize("was_read", [True, False])
def test_a_change_made_on_disk_meanwhile_is_not_overwritten(saved, was_read):
    workbook = read(saved) if was_read else save(chain(1, 2), saved)
    for _ in range(2):
        save(workbook.with_pins([Pin("1", "1")]), saved)
    changed = change_elsewhere(saved)
    with pytest.raises(SaveError, match="another program has changed it"):
        save(workbook, saved)
    assert saved.read_bytes() == changed
    save(workbook, saved, despite_changes=True)
    assert read_line(saved) == workbook.line


def test_a_command_does_not_overwrite_what_changed_while_it_solved(saved, monkeypatch, capsys):
    solve, changed = studies.solve, []
    monkeypatch.setattr(studies, "solve", lambda *given: (changed.append(change_elsewhere(saved)), solve(*given))[1])
    assert cli.main(["balance", str(saved), "--cycle-time", "5", "-o", str(saved)]) == 2
    assert [saved.read_bytes()] == changed and "another program has changed it" in capsys.readouterr().err


@pytest.mark.parametrize("name", ["#N/A", "#REF!", "=A1", "a_x0041_ <b>"])
def test_a_name_that_looks_like_something_else_comes_back(saved, name):
    line = Line((Task(name, 1), Task("next", 2, (name,))))
    for path in (saved, saved.with_name("new.xlsx")):
        save(line, path)
        assert read_line(path) == line


def test_a_cell_too_long_for_excel_is_refused_by_name(saved):
    tasks = [Task(f"Operation number {n}", 1) for n in range(2000)]
    line = Line((*tasks, Task("End", 1, tuple(task.id for task in tasks))))
    for path in (saved, saved.with_name("new.xlsx")):
        with pytest.raises(SaveError, match="32,767") as refusal:
            save(line, path)
        assert str(refusal.value.problems[0].place) == "Tasks!C2002"
    assert list(saved.parent.iterdir()) == [saved]


@pytest.mark.parametrize(
    ("owner", "step", "failure", "words"),
    [
        (os, "fsync", OSError(errno.ENOSPC, "No space"), "disk is full"),
        (replacing, "_replace", PermissionError(errno.EACCES, "Sharing violation"), "open in Excel"),
    ],
)
def test_a_full_disk_or_a_locked_file_loses_nothing(saved, monkeypatch, owner, step, failure, words):
    def fail(*_):
        raise failure

    before = saved.read_bytes()
    with monkeypatch.context() as patch, pytest.raises(SaveError, match=words) as refusal:
        patch.setattr(owner, step, fail)
        save(chain(7, 8, 9), saved)
    assert (saved.read_bytes(), list(saved.parent.iterdir())) == (before, [saved])
    save(chain(7, 8, 9), refusal.value.suggestion)
    assert len(read_line(refusal.value.suggestion).tasks) == 3


def test_a_file_that_linewright_did_not_write_is_never_overwritten(tmp_path):
    path = written(tmp_path, {"Tasks": plain()})
    before = path.read_bytes()
    with pytest.raises(SaveError, match="did not write"):
        save(chain(1), path)
    assert path.read_bytes() == before
