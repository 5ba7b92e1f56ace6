"""The report of a results folder: one page that needs no other file, and no network."""

from netcachesim.experiments.report.page import Conclusions, write_report

__all__ = ["Conclusions", "write_report"]
