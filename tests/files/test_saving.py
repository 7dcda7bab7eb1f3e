"""The file on disk is always the old one or the whole new one."""

import errno
import os
import subprocess
import sys
from pathlib import Path

import pytest

from planner.files import SaveError, read_line, save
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


@pytest.mark.parametrize(
    ("owner", "step", "failure", "words"),
    [
        (os, "fsync", OSError(errno.ENOSPC, "No space"), "disk is full"),
        (Path, "replace", PermissionError(errno.EACCES, "Sharing violation"), "open in Excel"),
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
