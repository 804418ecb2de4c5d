"""Reading a law file of any format, and checking that it is whole."""

import json
import math
import os
import re
from fractions import Fraction
from os import PathLike
from pathlib import Path
from typing import Any

import msgspec

from ..base.sample import Variable
from ..errors import InputError
from ..law.encoding import FORMAT, KIND, checksum_of
from ..law.model import Link, Model
from ..law.parts import Rival
from ..law.record import LawRecord
from ..law.result import Law

_LARGEST_FILE = 50_000_000
_REMEDY = "Use a file written by `dimlearn discover --save`, or by the app's download of the law."


def load(path: str | PathLike[str]) -> Law:
    """The law in a file that `Law.save` wrote, by this release or an earlier one.

    Args:
        path: the file.

    Example:
        load("law.json").predict("new.csv")
    """
    try:
        with Path(os.path.expanduser(path)).open("rb") as stream:
            data = stream.read(_LARGEST_FILE + 1)
    except OSError as error:
        cause = str(error.strerror).lower()
        raise InputError(f"{path} cannot be read: {cause}. Check the path.") from None
    return from_bytes(data, str(path))


def may_be_law(data: bytes) -> bool:
    """Whether JSON is something that dimlearn wrote, rather than a table."""
    return KIND.encode() in data or (b'"verdict"' in data and b'"groups"' in data)


def from_bytes(data: bytes, name: str = "The file") -> Law:
    document = _document(data, name)
    try:
        law = Law(**vars(msgspec.convert(document.get("law"), LawRecord, dec_hook=_decode)))
        _check(law)
        if document.get("checksum") != checksum_of(json.dumps(document["law"], allow_nan=False)):
            raise ValueError("it has been changed since it was saved")
    except (msgspec.ValidationError, ValueError, OverflowError, RecursionError) as error:
        raise InputError(
            f"{name} is a damaged law: {str(error).rstrip('.')}. "
            "Use an unchanged copy, or find the law and save it again."
        ) from None
    return law


def _document(data: bytes, name: str) -> dict[str, Any]:
    if len(data) > _LARGEST_FILE:
        raise InputError(f"{name} is too large to be a saved law. {_REMEDY}")
    try:
        document = json.loads(data)
    except (ValueError, RecursionError):
        cause = "is a law that is cut short or damaged" if KIND.encode() in data else "is not JSON"
        raise InputError(f"{name} {cause if data.strip() else 'is empty'}. {_REMEDY}") from None
    if not isinstance(document, dict) or document.get("kind") != KIND:
        is_summary = isinstance(document, dict) and {"verdict", "groups"} <= document.keys()
        cause = "is the summary that --json prints, without the fitted curve"
        raise InputError(f"{name} {cause if is_summary else 'is not a saved law'}. {_REMEDY}")
    version = document.get("format")
    if type(version) is not int or version < 1:
        raise InputError(f"{name} is a damaged law: it has no format number. {_REMEDY}")
    if version > FORMAT:
        raise InputError(
            f"{name} was saved by a newer dimlearn, in format {version}; this one reads up to "
            f"format {FORMAT}. Upgrade dimlearn."
        )
    return document


def _decode(kind: type, value: object) -> object:
    if kind is Fraction and re.fullmatch(r"-?[0-9]{1,18}(/[1-9][0-9]{0,17})?", str(value)):
        return Fraction(str(value))
    raise ValueError("Expected a fraction such as 1/2")


def _require(holds: bool, fault: str) -> None:
    if not holds:
        raise ValueError(fault)


def _check(law: LawRecord) -> None:
    """That the parts fit together, which their types alone do not say."""
    names = {variable.name for variable in law.inputs}
    _require(0 < len(names) == len(law.inputs), "its inputs are missing or repeated")
    _require(len(law.input_ranges) == len(names), "the ranges do not match the inputs")
    _require(len(law.ranges) == len(law.groups), "the ranges do not match the groups")
    _require(all(a <= b for a, b in law.ranges + law.input_ranges), "a range runs backwards")
    for variable in (*law.inputs, law.output):
        _check_variable(variable)
    _require({each.name for each in law.origins} <= {*names, law.output.name}, "an origin is stray")
    answers: tuple[LawRecord | Rival, ...] = (law, *law.rivals)
    for answer in answers:
        _require(
            len(answer.model.groups) == len(answer.groups), "a curve does not match its groups"
        )
        _check_model(answer.model, len(names))
        _check_logits(answer.model.link, len(law.output.classes))
        named = set(answer.scale.exponents).union(*(group.exponents for group in answer.groups))
        named -= {each.name for each in answer.unknown_constants}
        _require(named <= names, "a group names a variable that is no input")
    _check_classes(law)
    if law.onset:
        fits = len(law.onset.inputs) == len(names) and len(law.onset.output.classes) == 2
        _require(fits and law.onset.onset is None, "the threshold does not match the law")
        _check(law.onset)


def _check_classes(law: LawRecord) -> None:
    names, classes = law.output.classes, law.classes
    fits = names == (classes.names if classes else ()) and len(law.output.numbers) in (
        0,
        len(names),
    )
    _require(fits, "the classes do not match the output")
    if classes:
        rows = classes.confusion
        _require(
            all(len(row) == len(names) for row in (rows, *rows))
            and sum(map(sum, rows)) > 0
            and all(len(each.powers) == len(law.groups) for each in classes.boundaries),
            "the classes have parts of the wrong size",
        )


def _check_logits(link: Link, classes: int) -> None:
    rows = (*link.logits.coefficients, link.logits.shares) if link.logits else ()
    count = 2 + len(link.centre) + len(link.biases) if classes else 0
    fits = len(rows) == count and all(len(row) == classes for row in rows)
    _require(fits, "the fitted map has parts of the wrong size")


def _check_variable(variable: Variable) -> None:
    _require(0 < abs(variable.factor) < math.inf, f"the unit of {variable.name} has no size")
    _require(variable.zero >= 0, f"{variable.name} has a negative zero")
    for grid in variable.lookup.grids if variable.lookup else ():
        fits = len(variable.sources) == 2 and grid.width > 1 and not len(grid.values) % grid.width
        _require(fits, f"the stored values of {variable.name} have the wrong size")
    for source in variable.sources:
        _check_variable(source)


def _check_model(model: Model, inputs: int) -> None:
    link, scatter, groups = model.link, model.scatter, len(model.groups)
    over_inputs = (model.scale, *model.groups, *([scatter.envelope] if scatter.scaled else []))
    _require(all(len(row) == inputs for row in over_inputs), "exponents do not match the inputs")
    over_groups = (link.centre, link.tilt, link.whitening, link.weights, *link.whitening)
    _require(
        all(len(row) == groups for row in over_groups)
        and (link.logarithmic or link.one_signed or len(link.slopes) == groups)
        and all(len(row) == len(link.biases) for row in (link.heights, *link.weights)),
        "the fitted curve has parts of the wrong size",
    )
    _require(len(model.unknown) in (0, groups + 1), "the unknown constants do not match the groups")
    places, signed = [part.place for part in model.differences], link.signed
    places += [part.base for part in model.all_differences if part.base is not None]
    _require(all(0 <= place < inputs for place in places), "an origin belongs to no input")
    _require(
        signed is None
        or (
            0 <= signed.group < groups == len(signed.mix) + 1
            and any(part.side == "signed" for part in model.differences)
        ),
        "the signed group does not match the groups",
    )
    for category in model.categories:
        factors = category.factors.values()
        _require(len(factors) > 1 and min(factors) > 0, f"the factors of {category.name} are wrong")
    sizes = (scatter.relative, scatter.absolute, scatter.scaled, scatter.reach)
    _require(min(sizes) >= 0 and abs(link.sign) == 1, "the scatter or the sign is impossible")
