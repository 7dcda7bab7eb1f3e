"""The report without the window, for the command line."""

from dataclasses import replace
from pathlib import Path

from planner import files
from planner.evaluation.spec import likely_study
from planner.files.saving import write_file
from planner.model import InputError
from planner.model.numbers import counted, listed
from planner.model.problems import errors_in
from ui.basics.qt import application
from ui.report.contents import Report
from ui.state.document import Document


def report_from_file(file: Path, output: Path, scenario_name: str = "", plan_number: int | None = None) -> None:
    """Without a name, the last scenario; in a file with none, the current line."""
    if output.suffix.lower() != ".pdf":
        raise InputError("A report's name must end in .pdf.")
    workbook = files.read(file)
    if faults := errors_in(workbook.problems):
        raise InputError(*faults)
    document = Document(application(needs_screen=False))
    document.open(workbook, file.stem, file, likely_study(workbook.line))
    scenarios = {scenario.name: scenario for scenario in document.scenarios() if scenario.plan}
    if not scenarios:
        raise InputError(f"{file.name} holds no plan. Run a study with -o OUT.xlsx first, and report on that file.")
    scenario = scenarios.get(scenario_name or list(scenarios)[-1])
    if scenario is None:
        raise InputError(f'There is no scenario "{scenario_name}" with a plan. There are: {listed(scenarios, 20)}.')
    if plan_number is not None:
        if not 1 <= plan_number <= len(scenario.result.plans):
            raise InputError(
                f'There is no plan {plan_number}: "{scenario.name}" has {counted(len(scenario.result.plans), "plan")}.'
            )
        scenario = replace(scenario, chosen=plan_number - 1)
    document.show(scenario.name, scenario.chosen)
    if document.shown is None:
        raise InputError("The plan is for products that the line no longer has.")
    report = Report(workbook.line, scenario, document.today(scenario.settings), file.stem, document.is_stale(scenario))
    write_file(output, report.pdf())
