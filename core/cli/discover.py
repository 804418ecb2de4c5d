"""`dimlearn discover`."""

import atexit
import gc
import re
import warnings
from pathlib import Path
from typing import Annotated

from ..base.notice import Notice
from .options import JsonFlag, name_list, option, with_flag_sets
from .setting_flags import SettingFlags
from .table_flags import FileFlags, RunsFlag, TableFlags
from .targets import check_targets
from .terminal import heading, offer, progress_bar, show_json, tell, warn


@with_flag_sets
def discover(
    table: TableFlags,
    file: FileFlags,
    analysis: SettingFlags,
    runs: RunsFlag = None,
    outputs: Annotated[
        list[str] | None, option("Several results: a law for each, without the others.", "A,B")
    ] = None,
    details: Annotated[
        bool, option("Print every warning, the rivals and all formulas.", None, "--details")
    ] = False,
    as_json: JsonFlag = False,
    save: Annotated[Path | None, option("Save the law, for predict.", "LAW.json")] = None,
    report: Annotated[
        Path | None, option("Write a report as one HTML file.", "REPORT.html")
    ] = None,
    figure: Annotated[
        list[str] | None,
        option(
            "Write a figure for print, as .pdf, .svg or .png, or its points as .csv. KIND is "
            "collapse (the default), before-after or parity.",
            "[KIND=]FILE",
        ),
    ] = None,
    export: Annotated[
        list[Path] | None,
        option(
            "Write the formula as .py, .m, .c, .xlsx or .csv, or a paper's text as .tex.", "FILE"
        ),
    ] = None,
) -> None:
    """Find the groups and the law in a table."""
    _collect_seldom()
    paths, _ = table.source()
    figures, exports = [_figure(each) for each in figure or ()], export or []
    if exports:
        from ..report.exports import exported, suffix_of

        suffixes = [suffix_of(each) for each in exports]
    sources = [*paths, table.dimensions, runs]
    tables = table.for_each(name_list(outputs, ())) if outputs else {"": table}
    targets = [save, report, *exports, *(each for each, _ in figures)]
    check_targets([_own(each, name) for each in targets if each for name in tables], sources)
    # A bad setting is refused before a large file is read.
    analysis.settings()
    # So is a fault in the last output, before the first is analysed.
    with progress_bar():
        problems = {name: flags.prepare(file, runs) for name, flags in tables.items()}
    chosen = {name: analysis.settings(problem.sample) for name, (problem, _) in problems.items()}

    from ..base.files import write_file
    from ..law.values import unit_choices
    from ..pipeline import analyse
    from ..saving.command import discover_command
    from .law_text import show_law

    documents = {}
    for name, (problem, options) in problems.items():
        with progress_bar() as progress:
            discovery = analyse(problem, chosen[name], progress=progress)
        law = discovery.law
        saved: list[str] = []
        # A reader that closes the pipe early must not cost the files, nor a full disk the result.
        try:
            if save:
                law.save(_own(save, name))
                saved.append(f"the law as {_own(save, name)}")
            if report:
                from ..report import render_report

                command = discover_command(
                    list(map(str, paths)), options, chosen[name], example=table.example
                )
                source = ", ".join(each.name for each in paths)
                page = render_report(discovery, source=source, command=command)
                write_file(_own(report, name), page.encode(errors="replace"))
                saved.append(f"the report as {_own(report, name)}")
            for target, kind in figures:
                with warnings.catch_warnings(record=True) as caught:
                    law.figure(_own(target, name), kind)
                warn(Notice("figure", str(each.message)) for each in caught)
                saved.append(f"the figure as {_own(target, name)}")
            for number, target in enumerate(exports):
                write_file(_own(target, name), exported(law, suffixes[number]))
                saved.append(f"the formula as {_own(target, name)}")
        finally:
            if as_json:
                warn(law.notices)
            if as_json and outputs:
                documents[law.output.name] = law.to_dict()
            elif as_json:
                show_json(law.to_dict())
            else:
                if outputs:
                    heading(f"Output: {law.output.name}")
                show_law(law, details=details)
            offer([*unit_choices(law), *problem.fluid_offers])
            for each in saved:
                tell(f"Saved {each}")
    if documents:
        show_json(documents)


def _own(path: Path, output: str) -> Path:
    """The file for one of several outputs, as law_dp.json is for law.json; for "", the path."""
    word = re.sub(r"\W+", "_", output)
    return path.parent / f"{path.stem}_{word}{path.suffix}" if output else path


def _collect_seldom() -> None:
    """The imports make a million objects that never die. Going through them takes a second."""
    gc.set_threshold(50_000)
    atexit.register(gc.freeze)


def _figure(text: str) -> tuple[Path, str]:
    from ..figures.printed import KINDS, format_of

    kind, _, name = text.partition("=")
    kind, name = (kind, name) if kind in KINDS else (KINDS[0], text)
    format_of(name)
    return Path(name), kind
