"""The command line. A stage is imported only when a command runs, to keep --help quick."""

import os
import sys
from collections.abc import Sequence
from typing import Annotated, NoReturn

import typer

from .. import __version__
from ..base.files import is_full
from ..errors import InputError
from .app import start_app
from .discover import discover
from .examples import examples
from .generate import generate
from .groups import groups
from .inspect import inspect
from .plan import plan
from .predict import predict
from .sections import InSections
from .study import studies
from .terminal import prepare_streams, refuse, tell

commands = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
commands.command(cls=InSections)(discover)
commands.command()(inspect)
commands.command()(groups)
commands.command()(predict)
commands.command()(plan)
commands.command()(generate)
commands.command()(examples)
commands.command("app")(start_app)
commands.add_typer(studies, name="study")


def _show_version(asked: bool) -> None:
    if asked:
        print(f"dimlearn {__version__}")
        raise typer.Exit


@commands.callback()
def _overview(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Find the dimensionless groups, and the law, behind a table of measurements.

    Try: dimlearn discover --example sphere-drag
    """


def main(arguments: Sequence[str] | None = None) -> NoReturn:
    """Exit with 0 for any result, 2 for input that cannot be used, and 1 for any other failure."""
    prepare_streams()
    try:
        commands(args=arguments, prog_name="dimlearn", windows_expand_args=False)
    except InputError as error:
        refuse(error)
        sys.exit(2)
    except MemoryError:
        tell("Error: The memory ran out. Use fewer rows or columns, or close other programs.")
    except Exception as error:
        if is_full(error):
            # What is still in the buffer would fail again as Python exits.
            os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
            tell("Error: The disk is full. Free some space, or send the output elsewhere.")
            sys.exit(1)
        if os.environ.get("DIMLEARN_DEBUG"):
            raise
        tell(
            f"Error: dimlearn failed ({type(error).__name__}: {error}). "
            "Run it again with DIMLEARN_DEBUG=1 to see the details for a bug report."
        )
    sys.exit(1)
