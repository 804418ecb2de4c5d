"""What a study returns."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

import pandas as pd
import plotly.graph_objects as go

from ..base.files import write_file
from ..base.notice import Notice
from .design import Design, Setting
from .execution import Execution, Folder, made_folder
from .figures.panels import titled
from .parameters import PARAMETERS, setting_text
from .runs import Run

# The runs of one setting and one seed.
RunsOf = Callable[[Setting, int], Sequence[Run]]

_DEGREES, _SHARE = "{:.1f}°", "{:.0%}"
# The heading and the format of each column of a summary. Any other is a count, or text.
_SHOWN = {
    "member_error": ("Member error", _DEGREES),
    "members_accurate": ("Within 5°", _SHARE),
    "on_target": ("On a target", _SHARE),
    "both": ("Both", _SHARE),
    "best_error": ("Best member", _DEGREES),
    "consensus_error": ("Consensus", _DEGREES),
    "default_error": ("Default", _DEGREES),
    "default_exact": ("Default exact", _SHARE),
    "default_wrong": ("Default wrong", _SHARE),
    "first_share": ("First share", "{:.1%}"),
    "suggests_one": ("Suggests 1", _SHARE),
    "suggests_two": ("Suggests 2", _SHARE),
    "exact": ("Exact", _SHARE),
    "low": ("From", _SHARE),
    "high": ("To", _SHARE),
}


@dataclass(frozen=True, eq=False)
class Findings:
    """table: tidy, with every parameter and the seed in each row. summary: a line for each setting.

    key: how to read the summary. statements: what it shows of a user's own problem.
    runs: how many it took. resumed: how many of those were finished before.
    """

    name: str
    title: str
    design: Design
    table: pd.DataFrame
    summary: pd.DataFrame
    figure: go.Figure
    key: str
    runs: int
    resumed: int
    statements: tuple[str, ...] = ()
    notices: tuple[Notice, ...] = ()

    @property
    def conditions(self) -> str:
        """What all runs have in common."""
        first, last = self.design.seeds[0], self.design.seeds[-1]
        seeds = f"seeds {first} to {last}" if last > first else f"seed {first}"
        return ", ".join(filter(None, (setting_text(self.design.steady), seeds)))

    def readable(self) -> pd.DataFrame:
        """The summary as text, under headings for people."""
        columns = {}
        for name, values in self.summary.items():
            if name in self.design.values:
                columns[PARAMETERS[name].label] = values.map(PARAMETERS[name].text)
            else:
                heading, form = _SHOWN.get(name, (name.capitalize(), "{}"))
                columns[heading] = values.map(form.format)
        return pd.DataFrame(columns)

    def to_csv(self) -> bytes:
        from ..report.spreadsheet import safe_csv

        return safe_csv(self.table)

    def to_html(self) -> bytes:
        """The figure as a page that needs no network."""
        figure = titled(self.figure, self.title, self.conditions)
        return figure.to_html(div_id="study", config={"displaylogo": False}).encode()

    def save(self, folder: Folder) -> tuple[Path, Path]:
        """Write NAME.csv and NAME.html."""
        table, page = (made_folder(folder) / f"{self.name}.{end}" for end in ("csv", "html"))
        write_file(table, self.to_csv())
        write_file(page, self.to_html())
        return table, page


def tabulate(
    name: str, design: Design, runs_of: RunsOf, execution: Execution
) -> tuple[pd.DataFrame, int, int]:
    """The tidy table, the number of runs, and how many of those were finished before.

    Its order is the design's, whatever the order in which runs finish.
    """
    planned = [
        (setting, seed, run)
        for setting in design.settings()
        for seed in design.seeds
        for run in runs_of(setting, seed)
    ]
    done, resumed = execution.complete(name, (run for _, _, run in planned))
    rows = [
        {**setting, "seed": seed, **row} for setting, seed, run in planned for row in done[run.key]
    ]
    table = pd.DataFrame(rows)
    counts = table.columns.intersection(["rank", "groups_found"])
    return table.astype(dict.fromkeys(counts, "Int64")), len(done), resumed
