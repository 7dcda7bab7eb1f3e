import pytest

from planner.files import read
from tests.files.sheets import ARCS, SECONDS, facts, plain, write_ods, write_xls, written


@pytest.mark.parametrize(("write", "name"), [(write_xls, "old é.xls"), (write_ods, "open é.ods")])
def test_older_and_open_formats_read_the_same(tmp_path, write, name):
    assert facts(read(write(tmp_path / name, [["Kettle line"], [], *plain()]))) == (SECONDS, ARCS)


@pytest.mark.parametrize("word", ["n/a", "NaN"])
def test_a_time_that_may_mean_not_measured_is_pointed_out(tmp_path, word):
    rows = [["Task", "Time: A", "Time: B"], ["a", 1, 2], ["b", 3, word], ["c", 4, "-"]]
    for sheets in (rows, {"Tasks": rows}):
        workbook = read(written(tmp_path, sheets))
        assert list(workbook.line.tasks_of["B"]) == ["a"]
        assert [p.place.cell for p in workbook.problems if "lacks this task" in p.message] == ["C3"]
