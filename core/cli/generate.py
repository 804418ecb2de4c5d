"""`dimlearn generate`."""

import json
import os
import shlex
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

import typer

from ..errors import InputError
from ..settings import BasisKind
from .options import JsonFlag, given, numbers, option, with_flag_sets
from .targets import check_targets
from .terminal import say, show_json, tell


@dataclass(frozen=True)
class RecipeFlags:
    preset: Annotated[
        str | None, option("tutorial-one, tutorial-two or planted. Other flags win.", "NAME")
    ] = None
    rows: Annotated[int | None, option("How many rows.", "N")] = None
    inputs: Annotated[int | None, option("How many inputs.", "N")] = None
    rank: Annotated[int | None, option("The rank of the random dimension matrix.", "N")] = None
    dimensions: Annotated[Path | None, option("Use this dimension matrix instead.", "FILE")] = None
    groups: Annotated[int | None, option("How many groups govern the output.", "K")] = None
    gamma: Annotated[
        list[str] | None, option("One group in the basis, such as 1,1,0. Repeatable.", "A,B,C")
    ] = None
    basis: Annotated[BasisKind | None, option("The basis of gamma.")] = None
    spare: Annotated[int | None, option("How many inputs stand in no group.", "N")] = None
    law: Annotated[str | None, option("polynomial, two-group or planted.", "NAME")] = None
    coefficients: Annotated[
        str | None, option("Of the polynomial, the constant first.", "A,B,C")
    ] = None
    sampling: Annotated[
        str | None, option("uniform, log-uniform, normal, skewed, correlated or levels.", "NAME")
    ] = None
    low: Annotated[float | None, option("The lowest value of an input.", "X")] = None
    high: Annotated[float | None, option("The highest value of an input.", "X")] = None
    correlation: Annotated[float | None, option("For --sampling correlated.", "R")] = None
    levels: Annotated[int | None, option("For --sampling levels.", "N")] = None
    noise: Annotated[float | None, option("The level: 0.05 is 5 %.", "LEVEL")] = None
    noise_model: Annotated[
        str | None, option("additive, multiplicative, bias or mixed.", "NAME")
    ] = None
    classes: Annotated[int | None, option("Cut the output into so many classes.", "N")] = None
    seed: Annotated[int | None, option("The same seed gives the same table.", "N")] = None

    def options(self) -> dict[str, Any]:
        options = given(vars(self))
        if self.gamma:
            options["gamma"] = [numbers("--gamma", row) for row in self.gamma]
        if self.coefficients is not None:
            options["coefficients"] = numbers("--coefficients", self.coefficients)
        return options


@with_flag_sets
def generate(
    table: Annotated[Path, typer.Argument(help="The table to write.", metavar="TABLE.csv")] = Path(
        "generated.csv"
    ),
    *,
    recipe: RecipeFlags,
    force: Annotated[bool, option("Replace files that exist.", None, "--force")] = False,
    as_json: JsonFlag = False,
) -> None:
    """Compute a synthetic table from a known law.

    Beside TABLE.csv go its dimension matrix, TABLE.dimensions.csv, and TABLE.truth.json.
    """
    if table.suffix.lower() != ".csv":
        raise InputError(f"The table is written as CSV, so let the name {table} end in .csv.")
    matrix, truth = table.with_suffix(".dimensions.csv"), table.with_suffix(".truth.json")
    check_targets([table, matrix, truth], sources=[recipe.dimensions])
    for path in (table, matrix, truth):
        if os.path.exists(path) and not force:
            raise InputError(f"{path} exists. Choose another name, or replace it with --force.")

    from .. import generation
    from ..base.files import write_file
    from ..base.notation import product_text

    options = recipe.options()
    made = generation.generate(**options)
    for flag, sampling in (("correlation", "correlated"), ("levels", "levels")):
        if flag in options and made.recipe.sampling != sampling:
            raise InputError(f"--{flag} has no effect here. Add --sampling {sampling}.")
    write_file(table, made.table.to_csv(index=False).encode())
    write_file(matrix, made.dimensions.to_csv().encode())
    write_file(truth, (json.dumps(made.truth.to_dict(), indent=2) + "\n").encode())
    tell(f"Wrote {table} ({made.recipe.rows:,} computed rows), {matrix} and {truth}")
    if as_json:
        show_json(made.truth.to_dict())
        return
    say(made.truth.law, "bold")
    for symbol, group in zip(made.truth.symbols, made.truth.groups, strict=True):
        say(f"{symbol} = {product_text(group)}")
    words = ["dimlearn", "discover", str(table), "--dimensions", str(matrix)]
    words += ["--basis", "unit"] if made.truth.basis == "unit" else []
    say(f"Find it again with: {shlex.join(words)}")
