"""`dimlearn discover`."""

import atexit
import gc
from pathlib import Path
from typing import Annotated

from .options import JsonFlag, option, with_flag_sets
from .setting_flags import SettingFlags
from .table_flags import FileFlags, RunsFlag, TableFlags
from .targets import check_targets
from .terminal import offer, progress_bar, show_json, tell, warn


@with_flag_sets
def discover(
    table: TableFlags,
    file: FileFlags,
    analysis: SettingFlags,
    runs: RunsFlag = None,
    as_json: JsonFlag = False,
    save: Annotated[Path | None, option("Save the law, for predict.", "LAW.json")] = None,
    report: Annotated[
        Path | None, option("Write a report as one HTML file.", "REPORT.html")
    ] = None,
    figure: Annotated[
        list[str] | None,
        option(
            "Write a figure for print, as .pdf, .svg or .png. KIND is collapse (the default), "
            "before-after or parity.",
            "[KIND=]FILE",
        ),
    ] = None,
    export: Annotated[
        list[Path] | None,
        option("Write the formula as .py, .m, .c, .tex, or .csv for a spreadsheet.", "FILE"),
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
    check_targets([save, report, *exports, *(each for each, _ in figures)], sources)
    # A bad setting is refused before a large file is read.
    analysis.settings()
    with progress_bar() as progress:
        problem, options = table.prepare(file, runs)
        settings = analysis.settings(problem.sample)

        from ..pipeline import analyse

        discovery = analyse(problem, settings, progress=progress)

    from ..base.files import write_file
    from ..saving.command import discover_command
    from .law_text import show_law

    law = discovery.law
    saved: list[str] = []
    # A reader that closes the pipe early must not cost the files, nor a full disk the result.
    try:
        if save:
            law.save(save)
            saved.append(f"the law as {save}")
        if report:
            from ..report import render_report

            command = discover_command(
                list(map(str, paths)), options, settings, example=table.example
            )
            source = ", ".join(each.name for each in paths)
            page = render_report(discovery, source=source, command=command)
            write_file(report, page.encode(errors="replace"))
            saved.append(f"the report as {report}")
        for target, kind in figures:
            law.figure(target, kind)
            saved.append(f"the figure as {target}")
        for number, target in enumerate(exports):
            write_file(target, exported(law, suffixes[number]))
            saved.append(f"the formula as {target}")
    finally:
        warn(law.notices)
        offer(problem.fluid_offers)
        if as_json:
            show_json(law.to_dict())
        else:
            show_law(law)
        for each in saved:
            tell(f"Saved {each}")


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
