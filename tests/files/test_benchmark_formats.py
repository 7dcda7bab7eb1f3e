"""The .alb and .IN2 readers, on invented graphs."""

import contextlib
from random import Random

from hypothesis import given, settings

from planner.files import read, read_line
from planner.model import InputError
from tests.small_lines import seeds

ALB = (
    "<number of tasks>\n3\n\n<cycle time>\n10\n\n<order strength>\n0,268\n\n"
    "<task times>\n1 4\n2 6\n3 5\n\n<precedence relations>\n1,2\n1,3\n\n<end>\n"
).replace("\n", "\r\n")
SETUPS = ALB.replace(
    "<end>", "<setup times forward>\n1,2:3\n2,3:1.5\n<setup times backward>\n2,3:2\n3,1:4\n2,2:1\n<end>\n<rand seed>\n7"
)
IN2 = "3\r\n4\r\n6\r\n5\r\n1,2\r\n1,3\r\n-1,-1\r\n"


def test_both_formats(tmp_path):
    for name, text in (("a.alb", ALB), ("a.IN2", IN2)):
        (tmp_path / name).write_bytes(text.encode())
        line = read_line(tmp_path / name)
        assert (line.tasks_of["a"], line.all_arcs) == ({"1": 4, "2": 6, "3": 5}, [("1", "2"), ("1", "3")])


def test_several_files_are_one_product_each(tmp_path):
    (tmp_path / "z.alb").write_bytes(ALB.encode())
    (tmp_path / "b.alb").write_bytes(ALB.replace("1,3", "3,2").replace("\n10", "\n12").encode())
    line = read_line(tmp_path / "z.alb", tmp_path / "b.alb")
    assert [(name, line.takt(name)) for name in line.product_names] == [("z", 10), ("b", 12)]
    assert sorted(line.arcs_of["b"]) == [("1", "2"), ("3", "2")]


def test_setup_times(tmp_path):
    (tmp_path / "a.alb").write_bytes(SETUPS.encode())
    workbook = read(tmp_path / "a.alb")
    assert (workbook.problems, workbook.line.adjustments) == ((), {"": {"1": {"2": 3}, "2": {"3": 1.5}}})
    assert [workbook.line.return_time(*pair, "1") for pair in ("12", "23", "31", "22", "11")] == [0, 2, 4, 1, 0]


def test_a_bad_setup_is_told_by_its_line(tmp_path):
    text = SETUPS.replace("1,2:3", "1,9:3\n1,2:x\n2,3:7")
    (tmp_path / "a.alb").write_bytes(text.encode())
    first = text.splitlines().index("1,9:3") + 1
    assert [fault.place.cell for fault in read(tmp_path / "a.alb").problems] == [f"line {first + n}" for n in (0, 1, 3)]


def test_products_must_agree_on_their_setups(tmp_path):
    for name, text in (("a", SETUPS), ("b", SETUPS), ("c", SETUPS.replace("3,1:4", "3,1:5")), ("d", ALB)):
        (tmp_path / f"{name}.alb").write_bytes(text.encode())
    assert read_line(tmp_path / "a.alb", tmp_path / "b.alb").return_times == read_line(tmp_path / "a.alb").return_times
    for other in "cd":
        workbook = read(tmp_path / "a.alb", tmp_path / f"{other}.alb")
        assert f"a and {other} have different setup times" in workbook.problems[0].message
        assert not workbook.line.adjustments


@settings(max_examples=600)
@given(seed=seeds)
def test_a_garbled_graph_ends_in_a_line_or_a_message(tmp_path, seed):
    dice = Random(seed)
    name, text = dice.choice([("a.alb", ALB), ("a.alb", SETUPS), ("a.IN2", IN2)])
    for _ in range(dice.randint(1, 4)):
        start = dice.randrange(len(text) + 1)
        noise = dice.choice(["", "\n", ",", "-", "9" * 30, "<", "²", "\0", "1e999", "nan", " ", "0", "3,1\n"])
        text = text[:start] + noise + text[start + dice.choice([0, 1, 12]) :]
    (tmp_path / name).write_bytes(text.encode())
    with contextlib.suppress(InputError):
        workbook = read(tmp_path / name)
        assert workbook.line.tasks or workbook.problems
