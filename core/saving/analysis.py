"""A whole analysis as one file: the data as it came, the options, the settings and the result.

The file is a ZIP archive of JSON, raw bytes and plain arrays. docs/app.md describes it.
"""

import io
import zipfile
import zlib
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Literal

import msgspec
import numpy as np

from ..algebra.basis import first_basis, lifted_basis
from ..algebra.spans import largest_angle
from ..base.arrays import Floats, frozen
from ..base.sample import Sample
from ..errors import InputError
from ..figures.printed import with_figures
from ..filtering import filter_groups
from ..inference.model.design import design_of
from ..law import encoding
from ..law.discovery import Discovery
from ..law.onset import nonzero_rows
from ..law.result import Law
from ..literature.comparison import with_comparisons
from ..preparation import Problem, prepare
from ..preparation.new_rows import fluid_of
from ..preparation.uncertainties import may_be_error_column
from ..reading import READING, Table, read_table
from ..search.result import Ensemble, Member
from ..settings import Settings
from . import law_file

FORMAT = 4
SUFFIX = ".dimlearn"
_KIND = "dimlearn analysis"
_MB = 1 << 20
# The most that each part may hold when unpacked.
_LIMITS = {
    "analysis.json": 8 * _MB, "table": 500 * _MB, "dimensions": 16 * _MB, "law.json": 64 * _MB,
    "ensemble.json": 64 * _MB, "rows": 16 * _MB, "predicted": 16 * _MB, "properties": 500 * _MB,
    "runs": 500 * _MB,
}  # fmt: skip
_DAMAGE = (
    zipfile.BadZipFile, zlib.error, msgspec.DecodeError, EOFError, KeyError, ValueError, OSError,
    RuntimeError, OverflowError,
)  # fmt: skip


@dataclass(frozen=True)
class File:
    name: str
    data: bytes = field(repr=False)


@dataclass(frozen=True)
class KnownLaw:
    """The truth behind generated data: each group's exponents, and the law in plain text."""

    groups: tuple[dict[str, float], ...]
    text: str

    def angle_to(self, law: Law) -> float:
        """The largest principal angle to the law's groups in degrees; 90 if the counts differ."""
        found = [group.exponents for group in law.groups]
        names = sorted({name for group in (*self.groups, *found) for name in group})
        first, second = (
            np.array([[group.get(name, 0) for name in names] for group in groups])
            for groups in (self.groups, found)
        )
        return largest_angle(first, second)


@dataclass(frozen=True)
class FilterChoice:
    """How filtering is run, and whose count is carried to the optimization."""

    method: Literal["pca", "sir", "whitened_sir", "save"] = "sir"
    threshold: float = 0.75
    slices: int | None = None
    include_output: bool = True


@dataclass(frozen=True)
class Setup:
    """All that the user chose. `options` are keywords of `prepare`, the two files aside.

    fix_count: use `settings.groups`, or filtering's count where that is None.
    example: the name of the shipped example that the table is.
    more_tables: the files that are stacked under `table`. runs: the log that is joined to them.
    """

    table: File
    dimensions: File | None = None
    options: Mapping[str, Any] = field(default_factory=dict)
    settings: Settings = field(default_factory=Settings)
    filtering: FilterChoice = FilterChoice()
    fix_count: bool = False
    truth: KnownLaw | None = None
    example: str | None = None
    more_tables: tuple[File, ...] = ()
    runs: File | None = None

    @property
    def tables(self) -> tuple[File, ...]:
        return self.table, *self.more_tables

    def prepare(self, table: Table | None = None) -> Problem:
        """The `table` of an earlier problem saves reading and joining the files again."""
        options = dict(self.options)
        reading = {name: options.pop(name, None) for name in READING}
        if table is None:
            names = [each.name for each in self.tables]
            table = read_table([each.data for each in self.tables], name=names, **reading)
            if log := self.runs:
                options["runs"] = read_table(log.data, name=log.name, decimal=reading["decimal"])
        return prepare(table, dimensions=self.dimensions and self.dimensions.data, **options)


@dataclass(frozen=True, eq=False)
class Result:
    """A stored discovery without its rows, which `revive` takes from the table.

    properties: row by row, the variables that rest on CoolProp, whose next version may differ.
    """

    law: Law
    ensemble: Ensemble | None
    rows: np.ndarray
    predicted: Floats
    properties: Floats


class _Options(msgspec.Struct, forbid_unknown_fields=True, omit_defaults=True):
    output: str | None = None
    inputs: list[str] | None = None
    units: dict[str, str] | None = None
    constants: dict[str, str] | None = None
    derived: dict[str, str] | None = None
    roles: dict[str, str] | None = None
    signs: dict[str, str] | None = None
    temperatures: dict[str, str] | None = None
    bad_cells: dict[str, str] | None = None
    base_dimensions: dict[str, str] | None = None
    series: list[str] | None = None
    uncertainties: dict[str, str] | None = None
    unknown_constants: bool | None = None
    offsets: list[str] | None = None
    sheet: str | list[str] | None = None
    decimal: str | None = None
    encoding: str | None = None
    header_line: int | str | None = None
    unit_line: int | str | None = None
    data_line: int | str | None = None
    shape: str | None = None
    logarithms: dict[str, str] | None = None
    suffixes: dict[str, str] | None = None
    fluid: str | None = None
    state: dict[str, str] | None = None
    properties: list[str] | None = None


class _Heading(msgspec.Struct):
    kind: str
    format: int


class _Contents(_Heading):
    table: str
    dimensions: str | None
    options: _Options
    settings: Settings
    filtering: FilterChoice
    fix_count: bool
    truth: KnownLaw | None
    example: str | None
    more_tables: tuple[str, ...] = ()
    runs: str | None = None


def pack(setup: Setup, discovery: Discovery | None = None) -> bytes:
    contents = _Contents(
        kind=_KIND,
        format=FORMAT,
        table=setup.table.name,
        dimensions=setup.dimensions.name if setup.dimensions else None,
        options=msgspec.convert(dict(setup.options), _Options),
        settings=setup.settings,
        filtering=setup.filtering,
        fix_count=setup.fix_count,
        truth=setup.truth,
        example=setup.example,
        more_tables=tuple(each.name for each in setup.more_tables),
        runs=setup.runs.name if setup.runs else None,
    )
    parts = {"analysis.json": msgspec.json.encode(contents), "table": setup.table.data}
    parts |= {f"table {number}": each.data for number, each in enumerate(setup.more_tables, 2)}
    if setup.dimensions:
        parts["dimensions"] = setup.dimensions.data
    if setup.runs:
        parts["runs"] = setup.runs.data
    if discovery:
        parts["law.json"] = encoding.to_bytes(discovery.law)
        parts["ensemble.json"] = msgspec.json.encode(discovery.ensemble, enc_hook=_plain)
        parts["rows"] = discovery.sample.rows.astype("<i8").tobytes()
        parts["predicted"] = discovery.predicted.astype("<f8").tobytes()
        if places := _from_fluid(discovery.sample):
            values = np.column_stack([discovery.sample.x, discovery.sample.y])
            parts["properties"] = values[:, places].astype("<f8").tobytes()
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, data in parts.items():
            archive.writestr(name, data)
    return packed.getvalue()


def unpack(file: File) -> tuple[Setup, Result | None]:
    try:
        with zipfile.ZipFile(io.BytesIO(file.data)) as archive:
            text = _part(archive, "analysis.json")
            heading = msgspec.json.decode(text, type=_Heading)
            _check_heading(heading, file.name)
            setup = _setup(archive, msgspec.json.decode(text, type=_Contents))
            result = _result(archive, file.name) if "law.json" in archive.namelist() else None
            if result and heading.format == 1:
                setup = _with_old_roles(setup, result.law)
            return setup, result
    except InputError:
        raise
    except _DAMAGE as error:
        raise InputError(
            f"{file.name} is damaged, or is not an analysis saved by dimlearn. "
            "Download it again, or start from the table."
        ) from error


def revive(result: Result, sample: Sample) -> Discovery | None:
    """The stored discovery on these rows, without training; None if it was made from others."""
    law, settings = result.law, result.law.settings
    same = sample.names == tuple(each.name for each in law.inputs)
    if not (same and sample.output.name == law.output.name):
        return None
    if {each.name for each in law.model.categories} - {each.name for each in sample.labels}:
        return None
    if sample.output.classes and not law.classes:  # Formats 1 and 2 took two values as numbers.
        numbers = np.array(sample.output.numbers)[sample.y.astype(int)]
        sample = replace(
            sample, output=law.output, y=numbers * law.output.factor + law.output.offset
        )
    pairs = zip((*sample.inputs, sample.output), (*law.inputs, law.output), strict=True)
    if not all(
        a.dimension == b.dimension and np.isclose(a.factor, b.factor, atol=0) for a, b in pairs
    ):
        return None
    if sample.bounds and not np.isin(result.rows, sample.rows).all():
        sample = sample.bounds.sample  # Formats 1 to 3 fitted bounds as measured values.
    whole = sample if law.onset else None
    sample = nonzero_rows(sample) if law.onset else sample
    if len(sample.rows) > len(result.rows):  # Today's reader may read cells that were dropped.
        sample = sample.take(np.flatnonzero(np.isin(sample.rows, result.rows)))
    if not np.array_equal(sample.rows, result.rows):
        return None
    places, values = _from_fluid(sample), np.column_stack([sample.x, sample.y])
    if places and len(result.properties) == len(values) * len(places):
        values[:, places] = result.properties.reshape(len(values), -1)
        sample = replace(sample, x=values[:, :-1], y=values[:, -1])
    # Not the digest: a later release may convert a unit differently in the last bit.
    ranges = np.column_stack([sample.x.min(axis=0), sample.x.max(axis=0)])
    if not np.allclose(ranges, law.input_ranges, atol=0):
        return None
    if law.verdict != "no_law":
        sample = replace(sample, differences=law.model.all_differences)
    basis = lifted_basis(sample, settings.scale) if law.lifted else first_basis(sample, settings)
    stored = Discovery(
        law=law,
        basis=basis,
        filtering=filter_groups(basis, seed=settings.seed) if basis.size else None,
        ensemble=result.ensemble,
        predicted=result.predicted,
        outlying=frozen(np.isin(sample.rows, law.outliers)),
        series=design_of(sample, law).series,
        whole=whole,
    )
    # The law stays as it was stored. Only its correlations' values for the rows are computed anew.
    correlations = with_comparisons(stored).correlations if law.compared else {}
    return with_figures(replace(stored, correlations=correlations))


def _from_fluid(sample: Sample) -> list[int]:
    """The places, among the inputs and then the output, of what rests on a fluid's properties."""
    return [i for i, each in enumerate((*sample.inputs, sample.output)) if fluid_of([each])]


def _with_old_roles(setup: Setup, law: Law) -> Setup:
    """Format 1 took error columns for variables. Where its law has one, that stays so."""
    options = dict(setup.options)
    sources = (each for one in (*law.inputs, law.output) for each in (one, *one.sources))
    if not (names := {each.name for each in sources if may_be_error_column(each)}):
        return setup
    if inputs := [each.name for each in law.inputs if each.name in names]:
        options["roles"] = options.get("roles", {}) | dict.fromkeys(inputs, "input")
    return replace(setup, options=options | {"output": law.output.name})


def _check_heading(heading: _Heading, name: str) -> None:
    if heading.kind != _KIND or heading.format < 1:
        raise ValueError(heading.kind)
    if heading.format > FORMAT:
        raise InputError(
            f"{name} was saved by a newer dimlearn (format {heading.format}; this one reads up to "
            f"{FORMAT}). Update dimlearn to open it."
        )


def _part(archive: zipfile.ZipFile, name: str) -> bytes:
    entry = archive.getinfo(name)
    # Only these two methods let zipfile bound what one read unpacks.
    if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise ValueError(entry.compress_type)
    kind = name.partition(" ")[0]
    size = sum(
        each.file_size for each in archive.infolist() if each.filename.partition(" ")[0] == kind
    )
    if size > _LIMITS[kind]:
        raise InputError(
            f"The part {name} of the saved analysis unpacks to more than "
            f"{_LIMITS[kind] // _MB} MB, which is the limit. Start from a smaller table."
        )
    with archive.open(entry) as stream:
        return stream.read(entry.file_size + 1)


def _setup(archive: zipfile.ZipFile, contents: _Contents) -> Setup:
    matrix = contents.dimensions
    return Setup(
        table=File(contents.table, _part(archive, "table")),
        dimensions=None if matrix is None else File(matrix, _part(archive, "dimensions")),
        runs=None if contents.runs is None else File(contents.runs, _part(archive, "runs")),
        options=msgspec.to_builtins(contents.options),
        settings=contents.settings,
        filtering=replace(
            contents.filtering, threshold=min(max(contents.filtering.threshold, 0.01), 1.0)
        ),
        fix_count=contents.fix_count,
        truth=contents.truth,
        example=contents.example,
        more_tables=tuple(
            File(name, _part(archive, f"table {number}"))
            for number, name in enumerate(contents.more_tables, 2)
        ),
    )


def _result(archive: zipfile.ZipFile, name: str) -> Result:
    rows = np.frombuffer(_part(archive, "rows"), "<i8")
    stored = _part(archive, "properties") if "properties" in archive.namelist() else b""
    return Result(
        properties=np.frombuffer(stored, "<f8"),
        law=law_file.from_bytes(_part(archive, "law.json"), name=f"the law in {name}"),
        ensemble=_ensemble(_part(archive, "ensemble.json")),
        rows=rows,
        predicted=np.frombuffer(_part(archive, "predicted"), "<f8").reshape(rows.shape),
    )


def _plain(value: np.ndarray | np.generic) -> Any:
    return value.tolist()


def _ensemble(text: bytes) -> Ensemble | None:
    stored = msgspec.json.decode(text)
    if stored is None:
        return None

    def floats(values: Any) -> Floats:
        # JSON has null for a loss that overflowed; NumPy reads it back as NaN.
        return frozen(np.array(values, dtype=float))

    try:
        consensus = np.atleast_2d(floats(stored["consensus"]))
        members = tuple(
            Member(
                number=int(each["number"]),
                start=str(each["start"]),
                gamma=floats(each["gamma"]).reshape(consensus.shape),
                direction=floats(each["direction"]).reshape(consensus.shape),
                r2=float(floats(each["r2"])),
                losses=floats(each["losses"]).ravel(),
                stopped_early=bool(each["stopped_early"]),
                collapsed=bool(each["collapsed"]),
                cluster=int(each["cluster"]),
            )
            for each in stored["members"]
        )
        epochs = frozen(np.array(stored["epochs"], dtype=np.int64).ravel())
        return Ensemble(str(stored["optimizer"]), members, consensus, epochs)
    except TypeError as error:
        raise ValueError(error) from error
