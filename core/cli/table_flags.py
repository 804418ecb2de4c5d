"""The flags that say which table to read, and how."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from ..errors import InputError
from .options import assignments, given, name_list, option

if TYPE_CHECKING:
    from ..preparation import Problem
    from ..reading import Table

Texts = list[str] | None
UnitFlag = Annotated[Texts, option("A column's unit; wins over the file. Repeatable.", "NAME=UNIT")]
# Not among the TableFlags, since `study experiment` has a --runs with another meaning.
RunsFlag = Annotated[Path | None, option("A log to join, with a row for each file or run.", "FILE")]


@dataclass(frozen=True)
class FileFlags:
    sheet: Annotated[
        Texts, option("The sheet of a workbook. Repeat it, or give '*', to stack several.", "NAME")
    ] = None
    decimal: Annotated[str | None, option("The decimal mark, if it is unclear.", ".|,")] = None
    encoding: Annotated[str | None, option("The text encoding, such as cp1251.", "NAME")] = None
    header_line: Annotated[int | None, option("The line of the names; 0 for none.", "N")] = None
    unit_line: Annotated[int | None, option("The line of the units; 0 for none.", "N")] = None
    data_line: Annotated[int | None, option("The first line of data.", "N")] = None
    shape: Annotated[
        str | None,
        option(
            "A variable in each column, or in each row; or columns to stack.", "plain|turned|wide"
        ),
    ] = None
    logarithm: Annotated[
        Texts, option("Undo a column of logarithms to this base. Repeatable.", "NAME=10|e|2")
    ] = None
    suffix: Annotated[
        Texts, option("What the letters after its numbers are.", "NAME=units|marks|prefixes")
    ] = None

    def options(self) -> dict[str, Any]:
        """The fields of the reader's `Request`."""
        options = given(vars(self))
        if len(self.sheet or ()) == 1:
            options["sheet"] = options["sheet"][0]
        if options.pop("logarithm", None):
            options["logarithms"] = assignments("--logarithm", self.logarithm or (), "'log m=10'")
        if options.pop("suffix", None):
            options["suffixes"] = assignments("--suffix", self.suffix or (), "t=marks")
        return options

    def read(self, *paths: Path) -> "Table":
        from ..reading import read_table

        return read_table(paths, **self.options())


@dataclass(frozen=True)
class TableFlags:
    data: Annotated[
        list[Path] | None,
        typer.Argument(help="The table's file. Several are stacked as series.", metavar="DATA"),
    ] = None
    example: Annotated[str | None, option("A shipped example, in place of DATA.", "NAME")] = None
    dimensions: Annotated[
        Path | None, option("A dimension matrix, or a list of variables with their units.", "FILE")
    ] = None
    output: Annotated[
        str | None,
        option("Default: the name that ends in *, else the last number or outcome.", "NAME"),
    ] = None
    inputs: Annotated[
        Texts, option("Default: the other number columns, or those of --dimensions.", "A,B,C")
    ] = None
    unit: UnitFlag = None
    constant: Annotated[
        Texts,
        option("An input outside the table: 'g=9.81 m/s^2', or just g. Repeatable.", "NAME=VALUE"),
    ] = None
    derive: Annotated[
        Texts, option("A new column, such as 'dT=T_wall - T_inf'. Repeatable.", "NAME=EXPRESSION")
    ] = None
    fluid: Annotated[
        str | None, option("A fluid, or a column of them, whose properties are inputs.", "NAME")
    ] = None
    state: Annotated[
        Texts, option("Where those are taken: T=T_bulk, 'p=2 bar'. Repeatable.", "T|p=VALUE")
    ] = None
    properties: Annotated[
        Texts, option("Which ones. Default: rho,mu, and k,cp where there is heat.", "A,B")
    ] = None
    ignore: Annotated[Texts, option("Leave a column out. Repeatable.", "NAME")] = None
    role: Annotated[
        Texts, option("Change one column's role. Repeatable.", "NAME=input|ignored|result")
    ] = None
    sign: Annotated[
        Texts, option("For an input that is zero or changes sign.", "NAME=drop|magnitude")
    ] = None
    temperature: Annotated[
        Texts, option("How to take Celsius or Fahrenheit.", "NAME=absolute|difference")
    ] = None
    drop_bad_cells: Annotated[
        Texts, option("Drop the rows where this column holds text. Repeatable.", "NAME")
    ] = None
    base_dimension: Annotated[
        Texts, option("A unit outside physics, such as USD=currency. Repeatable.", "WORD[=LABEL]")
    ] = None
    series: Annotated[
        Texts, option("The columns that tell the series apart. Default: recognised.", "A,B")
    ] = None
    no_series: Annotated[
        bool | None, option("Take the rows as independent.", None, "--no-series")
    ] = None
    uncertainty: Annotated[
        Texts,
        option(
            "A standard uncertainty: t=t_err, 'L=2 %' or 'd=0.05 mm'. Repeatable.", "NAME=VALUE"
        ),
    ] = None
    offset: Annotated[
        Texts, option("This input, or the output, counts from an unknown origin.", "NAME")
    ] = None
    no_unknown_constants: Annotated[
        bool | None,
        option("Only laws that the listed inputs close.", None, "--no-unknown-constants"),
    ] = None

    def source(self) -> tuple[list[Path], dict[str, Any]]:
        """The files, and the options that come with them."""
        from ..examples import find_example

        if self.data and self.example is None:
            return self.data, {}
        if not self.data and self.example is not None:
            example = find_example(self.example)
            return [example.path], example.options
        raise InputError(
            "Give either a table's file or --example NAME. `dimlearn examples` lists the names."
        )

    def for_each(self, outputs: list[str]) -> dict[str, "TableFlags"]:
        """By output, the flags that explain it with the others as further results."""
        if self.output or not outputs:
            raise InputError("Give either --output NAME, or --outputs with names such as dp,h.")
        marks = ['"{}"=result'.format(name.replace('"', '""')) for name in outputs]
        roles = [*(self.role or ()), *marks]
        return {name: replace(self, output=name, role=roles) for name in outputs}

    def prepare(
        self, file: FileFlags, runs: Path | None = None
    ) -> tuple["Problem", dict[str, Any]]:
        """The problem, and the options of `prepare` that gave it."""
        from ..preparation import prepare

        paths, options = self.source()
        own_units = assignments("--base-dimension", self.base_dimension or (), "cells", bare=True)
        by_name = {
            "units": assignments("--unit", self.unit or (), "'U=cm/s'"),
            "constants": assignments("--constant", self.constant or (), "g", bare=True),
            "derived": assignments("--derive", self.derive or (), "'dT=T_wall - T_inf'"),
            "state": assignments("--state", self.state or (), "T=T_bulk"),
            "roles": assignments("--role", self.role or (), "L=input")
            | dict.fromkeys(self.ignore or (), "ignored"),
            "signs": assignments("--sign", self.sign or (), "yaw=magnitude"),
            "temperatures": assignments("--temperature", self.temperature or (), "T=difference"),
            "bad_cells": dict.fromkeys(self.drop_bad_cells or (), "drop"),
            "uncertainties": assignments("--uncertainty", self.uncertainty or (), "t=t_err"),
            "base_dimensions": {word: label or word for word, label in own_units.items()},
        }
        options |= given({"dimensions": self.dimensions, "runs": runs})
        options |= given({"output": self.output, "fluid": self.fluid})
        if self.properties:
            options["properties"] = name_list(self.properties, ())
        options |= {key: options.get(key, {}) | new for key, new in by_name.items() if new}
        table = file.read(*paths)
        known = {*table.by_name, *by_name["derived"]}
        if self.series and self.no_series:
            raise InputError("--series and --no-series contradict each other. Give one of them.")
        if self.series or self.no_series:
            options["series"] = name_list(self.series or (), known)
        if self.no_unknown_constants:
            options["unknown_constants"] = False
        if self.offset:
            options["offsets"] = name_list(self.offset, known)
        if self.inputs:
            options["inputs"] = name_list(self.inputs, known)
        return prepare(table, **options), options | file.options()
