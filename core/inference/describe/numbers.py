"""A law's governing numbers, and any law of the same table written in them."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from math import prod

import numpy as np

from ...algebra.lattice import whole_vector
from ...algebra.spans import beside
from ...base.arrays import Floats, Integers
from ...base.dimension import plain_number
from ...base.notation import group_symbol, listed, name_text, product_text, simple_fraction
from ...base.sample import Sample, Variable, as_counted
from ...law.numbers import Number, Numbers
from ...law.parts import Rival
from ...law.record import LawRecord
from ...law.symbols import definition_text, factor_powers
from ...law.values import number_values
from ...names.governing import governing_numbers
from ...names.matching import usual_name
from ...names.plain import is_diameter
from ...preparation.own_numbers import OwnNumber, own_numbers, own_vectors

Answer = LawRecord | Rival
# A curve is nearly a straight line if that leaves at most this share of its variance.
_STRAIGHT = 0.02


def numbers_of(
    sample: Sample, law: Answer, rivals: Sequence[Answer], texts: Mapping[str, str] | None
) -> Numbers:
    """Each at its usual power and with its usual factor, the longest first.

    The user's own, whose definitions are `texts`, are as they were spelled.
    """
    variables = _variables(sample, law)
    given = own_numbers(texts, variables)
    vectors = own_vectors(given, variables)
    output, *governing = _governing(sample, law, vectors)
    groups = _rows(variables, [each.exponents for each in law.groups])
    own = {tuple(row): _own(law, each) for row, each in zip(vectors.tolist(), given, strict=True)}
    numbers = [own.pop(tuple(output), None) or _number(variables, law, output, 1 / output[-1])]
    # Between laws with unknown constants, only the inputs that vary can be compared.
    lifted = any(each.unknown_constants for each in list[Answer]([law, *rivals]))
    inputs = {
        n for n, fixed in zip(sample.names, sample.fixed(), strict=True) if not (fixed and lifted)
    }
    lacking = {
        name
        for each in rivals
        for name in inputs.difference(each.scale.exponents, *(g.exponents for g in each.groups))
    }
    for vector in sorted(governing, key=lambda each: -np.count_nonzero(each)):
        number = own.pop(tuple(vector), None)
        number = number or _number(variables, law, vector, _power(sample, law, groups, vector))
        numbers.append(replace(number, settled=lacking.isdisjoint(number.exponents)))
    left, *right = _told_apart(numbers, {each.name for each in variables})
    found = Numbers(left, tuple(_with_range(sample, law, each) for each in right))
    idle = (replace(each, settled=False) for vector, each in own.items() if not vector[-1])
    found = replace(found, idle=tuple(_with_range(sample, law, each) for each in idle))
    axes = (_with_range(sample, law, _axis(sample, law, found, i)) for i in range(len(groups)))
    scaled = None if law.model.link.logits else _scaled(sample, law, found)
    return replace(found, scaled=scaled, groups=tuple(axes))


def _own(law: Answer, number: OwnNumber) -> Number:
    """Its definition is the typed one, unless that lacks one of the law's differences."""
    exponents, factor, definition = number.exponents, number.factor, number.text
    labels = [name_text(label) for name, label in law.scale.labels.items() if name in exponents]
    is_spelled = all(label.replace(" ", "") in definition.replace(" ", "") for label in labels)
    if not (definition and is_spelled and len(labels) == len(number.bases)):
        definition = _definition(law, exponents, factor)
    assumes = "" if number.text else _assumed_shape(factor)
    symbol = number.symbol or definition
    return Number(symbol, number.name, definition, exponents, factor, assumes=assumes, own=True)


def _assumed_shape(factor: float) -> str:
    return "a round cross-section" if "pi" in factor_powers(factor) else ""


def _power(sample: Sample, law: Answer, groups: Floats, vector: Floats) -> float:
    """The power at which a product without a name is given.

    A ratio of lengths has its diameter below; with none or two, it has the longer one below.
    """
    used = [each for each, e in zip(sample.inputs, vector, strict=False) if e]
    if len(used) == 2 and all(each.dimension.powers == (("length", 1),) for each in used):
        size = np.median(law.model.magnitudes(sample.logs()) @ vector[: len(sample.inputs)])
        return -1.0 if is_diameter(used[0]) == is_diameter(used[1]) and size > 0 else 1.0
    for index, group in enumerate(groups):
        if np.abs(beside(vector[None], group[None])).max() < 1e-9:
            return float(group @ vector / (vector @ vector)) * _straightening(sample, law, index)
    return -1.0 if np.count_nonzero(vector) > 2 and (groups @ vector).sum() < 0 else 1.0


def _straightening(sample: Sample, law: Answer, index: int) -> float:
    """The power of a group in which the curve is nearly a straight line, or else 1.

    Only those roots are tried that leave one of its variables at the first power.
    """
    group = law.groups[index]
    if law.model.link.logits or not group.exact or law.model.signed_groups(sample.inputs):
        return 1.0
    logs = law.model.log_groups(sample.thinned(300).logs())
    own = logs[:, index] - logs[:, index].mean()
    curve = law.model.link(np.where(np.arange(logs.shape[1]) == index, logs, np.median(logs, 0)))

    def bend(power: float) -> float:
        with np.errstate(all="ignore"):
            correlation = np.corrcoef(np.exp(power * own), curve)[0, 1]
        return float(1 - np.nan_to_num(correlation) ** 2)

    roots = sorted({1.0} | {1 / abs(e) for e in group.exponents.values() if abs(e) in (2, 3, 4)})
    best = min([*roots, *(-root for root in roots if root < 1)], key=bend)
    return best if bend(best) < min(_STRAIGHT, bend(1.0) / 2) else 1.0


def _axis(sample: Sample, law: Answer, numbers: Numbers, index: int) -> Number:
    """A group as a product of plain numbers. Failing that it is Π, or X if a power of Π."""
    group, count = law.groups[index], len(law.groups)
    power = _straightening(sample, law, index)
    if parts := _in_plain(group.exponents, (numbers.output, *numbers.governing)):
        # Some number stands at the first power: the only one, or else the first.
        first = next(iter(parts.values()))
        root = first if len(parts) == 1 else abs(first) if power == 1 else 1 / power
        number = _product(law, numbers, {symbol: e / root for symbol, e in parts.items()})
        is_signed = index in law.model.signed_groups(sample.inputs)
        if not is_signed or (root, number.factor) == (1, 1):
            return number
    symbol = group_symbol(index, count)
    letter = "X" if count == 1 else f"X{index + 1}"
    if power != 1 and letter not in (*sample.names, sample.output.name):
        symbol = letter
    else:
        power = 1.0
    exponents = {name: plain_number(e * power) for name, e in group.exponents.items()}
    return Number(symbol, group.name, _definition(law, exponents), exponents)


def _scaled(sample: Sample, law: Answer, numbers: Numbers) -> Number:
    """The output over its scale, as a product of plain numbers if it is one."""
    exponents = _scaled_output(sample, law)
    if parts := _in_plain(exponents, (numbers.output, *numbers.governing)):
        return _product(law, numbers, parts)
    definition = _definition(law, exponents)
    return Number(definition, None, definition, exponents)


def _in_plain(product: Mapping[str, float], numbers: Sequence[Number]) -> dict[str, float]:
    """The powers of the plain numbers that give a product, by symbol; empty if none do."""
    basis = [each for each in numbers if each.is_plain]
    names = list(dict.fromkeys([*product, *(name for each in basis for name in each.exponents)]))
    rows = np.array([[each.exponents.get(name, 0) for name in names] for each in basis])
    vector = np.array([product.get(name, 0) for name in names])
    if not basis or np.abs(beside(vector[None], rows)).max() > 1e-7:
        return {}
    powers = zip(basis, (vector @ np.linalg.pinv(rows)).tolist(), strict=True)
    used = [(each, power) for each, power in powers if abs(power) > 1e-9]
    if used[1:] and all(each.symbol == each.definition for each in basis):
        return {}  # With no classical number, a product of ratios is plainer in its variables.
    return {each.symbol: _tidy(power) for each, power in used}


def _tidy(power: float) -> int | float:
    return plain_number(simple_fraction(power) or power)


def _product(law: Answer, numbers: Numbers, parts: Mapping[str, float]) -> Number:
    """The product of plain numbers with these powers."""
    plain = {each.symbol: each for each in (numbers.output, *numbers.governing)}
    parts = {symbol: _tidy(power) for symbol, power in parts.items()}
    if list(parts.values()) == [1]:
        return replace(plain[next(iter(parts))], parts=dict(parts))
    totals: dict[str, float] = {}
    for symbol, power in parts.items():
        for name, e in plain[symbol].exponents.items():
            totals[name] = totals.get(name, 0) + power * e
    exponents = {name: _tidy(e) for name, e in totals.items() if abs(e) > 1e-9}
    factor = prod(plain[symbol].factor ** power for symbol, power in parts.items())
    definition = _definition(law, exponents, factor)
    return Number(_parts_text(parts), None, definition, exponents, factor, parts=dict(parts))


def _parts_text(parts: Mapping[str, float]) -> str:
    """Such as Re*Pr^(2/3)*(e/D)."""
    return product_text({}, {f"({s})" if "/" in s else s: power for s, power in parts.items()})


def _variables(sample: Sample, law: Answer) -> list[Variable]:
    unknown = (Variable(each.name, each.dimension) for each in law.unknown_constants)
    return as_counted([*sample.inputs, *unknown, sample.output], law.model.all_differences)


def _rows(variables: Sequence[Variable], products: Sequence[Mapping[str, float]]) -> Floats:
    rows = [[product.get(each.name, 0) for each in variables] for product in products]
    return np.reshape(np.array(rows, dtype=float), (len(rows), len(variables)))


def _scaled_output(sample: Sample, law: Answer) -> dict[str, float]:
    return {sample.output.name: 1} | {name: -e for name, e in law.scale.exponents.items()}


def _governing(sample: Sample, law: Answer, own: Integers) -> Floats:
    variables = _variables(sample, law)
    rows = _rows(variables, [*(each.exponents for each in law.groups), _scaled_output(sample, law)])
    for row in rows:
        if all(simple_fraction(exponent) is not None for exponent in row):
            row[:] = whole_vector(row)
    unknown = [each.name for each in law.unknown_constants]
    if unknown and (rows % 1).any():  # The constant's dimension is an estimate, and so its own.
        return np.roll(rows, 1, axis=0)
    return governing_numbers(variables, rows, own, unknown).astype(float)


def _number(variables: Sequence[Variable], law: Answer, vector: Floats, power: float) -> Number:
    """The product of a vector: as its field writes it, or else to this `power`."""
    own = {each.name: e for each, e in zip(variables, vector.tolist(), strict=True) if e}
    unknown = any(each.name in own for each in law.unknown_constants)
    named = None if unknown else usual_name(own, variables)
    if named and vector[-1] * named.power not in (0, 1):  # The output plays another's part in it.
        named = None
    if named and len(own) > 1:
        power = named.power
    exponents = {name: plain_number(float(e * power)) for name, e in own.items()}
    factor = named.factor if named else 1.0
    definition = _definition(law, exponents, factor)
    symbol = named.symbol if named and len(own) > 1 and "/" not in named.symbol else definition
    name = named.name if named else None
    return Number(symbol, name, definition, exponents, factor, assumes=_assumed_shape(factor))


def _definition(law: Answer, exponents: Mapping[str, float], factor: float = 1.0) -> str:
    return definition_text({law.scale.labels.get(n, n): e for n, e in exponents.items()}, factor)


def _with_range(sample: Sample, law: Answer, number: Number) -> Number:
    values = number_values(law, sample.inputs, number, sample.x)
    return replace(number, range=(float(np.nanmin(values)), float(np.nanmax(values))))


def _told_apart(numbers: Sequence[Number], columns: set[str]) -> list[Number]:
    """Two numbers of one kind get as subscripts a variable that they do not share.

    A number whose symbol is the name of a column goes by its definition.
    """
    renamed = []
    for number in numbers:
        twins = [each for each in numbers if each.symbol == number.symbol and each is not number]
        apart = [n for n in number.exponents if not all(n in each.exponents for each in twins)]
        apart = apart if twins[1:] else apart[:1]
        symbol = number.symbol if number.own else "_".join([number.symbol, *apart])
        is_usable = symbol.isidentifier() and symbol not in columns
        renamed.append(replace(number, symbol=symbol if is_usable else number.definition))
    return renamed


def law_text(sample: Sample, law: Answer, numbers: Numbers) -> str:
    """Such as "Nu = f(Re, Pr)": in the numbers where they can write it, else in the variables."""
    left = _scaled(sample, law, numbers).symbol
    axes = (_axis(sample, law, numbers, index) for index in range(len(law.groups)))
    groups = ", ".join(each.symbol if each.parts else each.definition for each in axes)
    link = "Φ" if "f" in (left, sample.output.name, *sample.names) else "f"
    factors = (f"factor({name_text(each.name)})" for each in law.model.categories)
    text = f"{left} = {' * '.join([f'{link}({groups})' if groups else 'constant', *factors])}"
    signed = [sample.names[each.place] for each in law.model.differences if each.side == "signed"]
    return text + (f", with the sign of {listed(signed)}" if signed else "")
