"""The workbench of lesson 15: from a file to a forecast, and the code that does the same."""

from tsedu.widgets.case_study.bench import workbench

__all__ = ["workbench"]
