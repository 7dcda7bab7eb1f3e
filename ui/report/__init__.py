"""The PDF report."""

from ui.report.contents import Report
from ui.report.from_file import report_from_file

__all__ = ["Report", "report_from_file"]
