"""The commands, flags, JSON keys and exit statuses that other programs rely on."""

import json
import signal
import subprocess
import sys

import pulp
import pytest

import linewright
from linewright.launch import main
from planner import logs, studies
from samples import SAMPLES
from tests.files.sheets import NUMBERS, SECONDS, columns_as_rows, plain, written
from tests.rebalanced import LINE, STUCK

PATHS = {sample.study: sample.path for sample in SAMPLES[:6]}
KEYS = {
    "allocate": ({"cycle_time", "cost"}, set()),
    "changeover": ({"max_moves", "total_moves"}, {"parked"}),
    "balance": ({"stations", "cycle_time", "efficiency"}, set()),
    "transfer": ({"machines", "stations"}, {"machines", "position"}),
    "modular": ({"total_time", "efficiency_index", "satisfaction_index"}, {"configurations", "uses"}),
}


@pytest.fixture
def run(capsys):
    def call(*arguments):
        status = main(list(map(str, arguments)))
        printed = capsys.readouterr()
        return status, json.loads(printed.out) if "--json" in arguments else printed.out, printed.err

    return call


@pytest.mark.parametrize("study", KEYS)
def test_json_and_the_saved_workbook(run, tmp_path, study):
    status, answer, _ = run(study, PATHS[study], "--json", "--time-limit", 3, "--seed", 1, "-o", tmp_path / "a.xlsx")
    assert (status, answer["study"]) == (0, study)
    assert {"status", "seconds", "bound"} <= answer.keys()
    plan = answer["plans"][0]
    assert KEYS[study][0] <= plan["metrics"].keys()
    assert KEYS[study][1] | {"station", "tasks", "load"} <= next(iter(plan["products"].values()))[0].keys()
    assert len(linewright.read(tmp_path / "a.xlsx").scenarios[0].result.plans) == len(answer["plans"])


def test_check_and_convert(run, tmp_path):
    assert run("convert", written(tmp_path, plain()), "-o", tmp_path / "own.xlsx")[0] == 0
    status, report, _ = run("check", tmp_path / "own.xlsx", "--json")
    assert (status, report["tasks"], report["arcs"], report["time_unit"], report["problems"]) == (0, 5, 5, None, [])
    assert report["products"]["Product"]["total_time"] == sum(SECONDS)


def test_stations_alone_asks_for_the_shortest_cycle(run, tmp_path):
    _, answer, _ = run("balance", written(tmp_path, plain()), "--stations", 2, "--json")
    assert (answer["status"], answer["plans"][0]["metrics"]["cycle_time"]) == ("optimal", 90)


def test_an_impossible_line_is_status_1_with_its_cause(run, tmp_path):
    status, _, told = run("balance", written(tmp_path, plain()), "--cycle-time", 50)
    assert status == 1
    assert "C5" in told and "65" in told


def test_bad_input_is_status_2_with_one_json_object(run, tmp_path):
    (tmp_path / "cut.xlsx").write_bytes(PATHS["allocate"].read_bytes()[:900])
    status, answer, told = run("allocate", tmp_path / "cut.xlsx", "--json")
    assert (status, answer["plans"]) == (2, [])
    assert "damaged" in told and "Traceback" not in told


def test_a_doubtful_layout_names_the_flags_that_settle_it(run, tmp_path):
    path = written(tmp_path, columns_as_rows({"Task": NUMBERS, "Old time": [9] * 5, "New time": SECONDS}))
    status, printed, _ = run("check", path)
    assert status == 2 and "--column" in printed
    _, report, _ = run("check", path, "--column", "time=New time", "--json")
    assert [product["total_time"] for product in report["products"].values()] == [sum(SECONDS)]


def test_the_model_exports(run, tmp_path):
    for name in ("model.lp", "model.mps"):
        assert run("allocate", PATHS["allocate"], "--export-model", tmp_path / name)[0] == 0
    assert "Minimize" in (tmp_path / "model.lp").read_text(encoding="utf-8")
    assert len(pulp.LpProblem.fromMPS(str(tmp_path / "model.mps"))[0]) > 45


@pytest.mark.skipif(sys.platform == "win32", reason="a test cannot send Ctrl+C to one Windows process")
def test_ctrl_c_returns_the_best_plan_so_far():
    command = [sys.executable, "-m", "linewright", "transfer", PATHS["transfer"], "--json", "--time-limit", "600"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, encoding="utf-8") as process:
        next(line for line in process.stderr if " s  machines" in line)
        process.send_signal(signal.SIGINT)
        printed, _ = process.communicate(timeout=120)
    assert (process.returncode, json.loads(printed)["status"]) == (0, "feasible")


def test_check_loads_no_heavy_library():
    code = (
        "import sys; from linewright.launch import main; main(['check', sys.argv[1]]);"
        "sys.exit(bool({'PySide6', 'ortools', 'numba'} & set(sys.modules)))"
    )
    assert subprocess.run([sys.executable, "-c", code, PATHS["balance"]], capture_output=True).returncode == 0


def test_every_name_of_the_api_exists():
    assert all(getattr(linewright, name) for name in linewright.__all__)


def test_the_log_does_not_grow_without_end(monkeypatch, tmp_path):
    monkeypatch.setattr(logs, "_MOST_BYTES", 2000)
    for _ in range(30):
        logs.report_fault(ValueError("100% " * 100))
    sizes = [path.stat().st_size for path in (tmp_path / "logs").iterdir()]
    assert len(sizes) == 3 and max(sizes) <= 2000


def test_the_nearest_plan_is_given_apart_from_plans_that_hold(run, tmp_path, monkeypatch):
    monkeypatch.setattr(studies, "solve", lambda *_: STUCK.result)
    linewright.save(LINE, path := tmp_path / "line.xlsx")
    status, answer, _ = run("balance", path, "--json", "-o", path)
    assert (status, answer["plans"], answer["nearest"]["products"]["A"][0]["tasks"]) == (1, [], ["a", "b"])
    assert "over the cycle of 8" in answer["nearest"]["broken"][0]["message"] and answer["nearest"]["metrics"]
    status, text, _ = run("balance", path, "--peak", 120, "--adjustments", "off")
    assert status == 1 and "The nearest plan does not hold" in text and "over the peak limit of 9.6" in text
    status, _, told = run("report", path, "-o", tmp_path / "a.pdf", "--scenario", "Balance")
    assert status == 2 and 'no scenario "Balance" with a plan' in told
