"""A law's governing numbers, and any law of the same table written in them."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from math import pi

import numpy as np

from ...algebra.lattice import whole_vector
from ...algebra.spans import beside
from ...base.arrays import Floats
from ...base.dimension import plain_number
from ...base.notation import listed, name_text, product_text, simple_fraction
from ...base.sample import Sample, Variable
from ...law.numbers import Number, Numbers
from ...law.parts import Rival
from ...law.record import LawRecord
from ...names import name_group
from ...names.governing import governing_numbers

Answer = LawRecord | Rival


def numbers_of(sample: Sample, law: Answer, rivals: Sequence[Answer]) -> Numbers:
    """Each at its usual power and with its usual factor, the longest first."""
    variables, (output, *governing) = _variables(sample, law), _governing(sample, law)
    groups = _rows(variables, [each.exponents for each in law.groups])
    varying = np.flatnonzero(~sample.fixed())
    others = [_governing(sample, rival)[1:, varying] for rival in rivals]
    logs = law.model.magnitudes(sample.logs())
    numbers = []
    for vector in sorted(governing, key=lambda each: -np.count_nonzero(each)):
        leaning = (groups @ vector).sum() if np.count_nonzero(vector) > 2 else 0.0
        number = _number(variables, law, vector, -1.0 if leaning < 0 else 1.0)
        needed = (np.abs(beside(vector[None, varying], each)).max() < 1e-6 for each in others)
        ends = _range(sample, law, number, logs)
        numbers.append(replace(number, range=ends, settled=all(needed)))
    left, *right = _told_apart([_number(variables, law, output, 1 / output[-1]), *numbers])
    return Numbers(left, tuple(right))


def _variables(sample: Sample, law: Answer) -> list[Variable]:
    unknown = (Variable(each.name, each.dimension) for each in law.unknown_constants)
    return [*sample.inputs, *unknown, sample.output]


def _rows(variables: Sequence[Variable], products: Sequence[Mapping[str, float]]) -> Floats:
    rows = [[product.get(each.name, 0) for each in variables] for product in products]
    return np.reshape(np.array(rows, dtype=float), (len(rows), len(variables)))


def _scaled_output(sample: Sample, law: Answer) -> dict[str, float]:
    return {sample.output.name: 1} | {name: -e for name, e in law.scale.exponents.items()}


def _governing(sample: Sample, law: Answer) -> Floats:
    variables = _variables(sample, law)
    rows = _rows(variables, [*(each.exponents for each in law.groups), _scaled_output(sample, law)])
    for row in rows:
        if all(simple_fraction(exponent) is not None for exponent in row):
            row[:] = whole_vector(row)
    unknown = [each.name for each in law.unknown_constants]
    if unknown and (rows % 1).any():  # The constant's dimension is an estimate, and so its own.
        return np.roll(rows, 1, axis=0)
    return governing_numbers(variables, rows, unknown).astype(float)


def _number(variables: Sequence[Variable], law: Answer, vector: Floats, power: float) -> Number:
    """The product of a vector: as its field writes it, or else to this `power`."""
    own = {each.name: e for each, e in zip(variables, vector.tolist(), strict=True) if e}
    unknown = any(each.name in own for each in law.unknown_constants)
    named = None if unknown else name_group(own, variables, likeliest=True)
    if named and vector[-1] * named.power not in (0, 1):  # The output plays another's part in it.
        named = None
    if named and len(own) > 1:
        power = named.power
    exponents = {name: plain_number(float(e * power)) for name, e in own.items()}
    factor = named.factor if named else 1.0
    definition = _definition({law.scale.labels.get(n, n): e for n, e in exponents.items()}, factor)
    symbol = named.symbol if named and len(own) > 1 and "/" not in named.symbol else definition
    return Number(symbol, named.name if named else None, definition, exponents, factor)


def _definition(written: Mapping[str, float], factor: float) -> str:
    """Such as 4*mdot/(pi*D*mu)."""
    powers = (0, 1, -1, 2, -2, 1 / 2, -1 / 2)
    forms = ((simple_fraction(factor / pi**power), power) for power in powers)
    fraction, power = next((each for each in forms if each[0] is not None), (None, 0))
    if fraction is None:
        return f"{factor:.6g}*{product_text(written)}"
    numbers = {str(fraction.numerator): 1, str(fraction.denominator): -1, "pi": power}
    return product_text(written, {name: e for name, e in numbers.items() if name != "1"})


def _range(sample: Sample, law: Answer, number: Number, logs: Floats) -> tuple[float, float]:
    exponents = _rows(sample.inputs, [number.exponents])[0]
    used = [each for each, e in zip(sample.inputs, exponents, strict=True) if e]
    values = logs @ exponents
    if not any(each.entry == "linear" for each in used):
        for constant in law.unknown_constants:
            values += number.exponents.get(constant.name, 0) * np.log(constant.reference)
        values = number.factor * np.exp(values.clip(-690, 690))
    for place in np.flatnonzero(exponents > 0):
        if sample.inputs[place].zero:
            values *= sample.x[:, place] != 0
    for part in law.model.differences:
        if part.side == "signed" and exponents[part.place] % 2 == 1:
            values *= part.signs(sample.x[:, part.place])
    return float(np.nanmin(values)), float(np.nanmax(values))


def _told_apart(numbers: Sequence[Number]) -> list[Number]:
    """Two numbers of one kind get as subscripts the variables that they do not share."""
    renamed = []
    for number in numbers:
        twins = [each for each in numbers if each.symbol == number.symbol and each is not number]
        own = [n for n in number.exponents if not all(n in each.exponents for each in twins)]
        renamed.append(replace(number, symbol="_".join([number.symbol, *own])))
    return renamed


def law_text(sample: Sample, law: Answer, numbers: Numbers) -> str:
    """Such as "Nu = f(Re, Pr)": in the numbers where they can write it, else in the variables."""
    basis = (numbers.output, *numbers.governing)
    left = _written(_scaled_output(sample, law), law, basis)
    groups = ", ".join(_written(each.exponents, law, basis) for each in law.groups)
    link = "Φ" if "f" in (left, sample.output.name, *sample.names) else "f"
    factors = (f"factor({name_text(each.name)})" for each in law.model.categories)
    text = f"{left} = {' * '.join([f'{link}({groups})' if groups else 'constant', *factors])}"
    signed = [sample.names[each.place] for each in law.model.differences if each.side == "signed"]
    return text + (f", with the sign of {listed(signed)}" if signed else "")


def _written(product: Mapping[str, float], law: Answer, basis: Sequence[Number]) -> str:
    names = list(dict.fromkeys(name for each in basis for name in each.exponents))
    rows = np.array([[each.exponents.get(name, 0) for name in names] for each in basis])
    vector = np.array([product.get(name, 0) for name in names])
    powers = (vector @ np.linalg.pinv(rows)).round(9)
    used = {each.symbol: power for each, power in zip(basis, powers, strict=True) if power}
    inside = product.keys() <= set(names) and np.allclose(powers @ rows, vector, atol=1e-6)
    if inside and len(used) == 1:
        return next(iter(used))
    if inside and all(symbol.isidentifier() for symbol in used):
        return product_text(used)
    return product_text({law.scale.labels.get(name, name): e for name, e in product.items()})
