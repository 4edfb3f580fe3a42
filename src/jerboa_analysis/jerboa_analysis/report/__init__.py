"""One self-contained HTML page about one or more bags."""

from jerboa_analysis.report.page import MAX_BAGS, differing_parameters, render_page
from jerboa_analysis.report.run import REPORT_TOPICS, Run, summarise

__all__ = ["MAX_BAGS", "REPORT_TOPICS", "Run", "differing_parameters", "render_page", "summarise"]
