"""Whether the variables and rows in use are enough for a law."""

from collections.abc import Collection, Sequence
from itertools import combinations, islice

from ..algebra.lattice import dimension_rank
from ..base.columns import free_name
from ..base.dimension import Dimension
from ..base.sample import Variable
from ..errors import Choice
from ..units import CONSTANTS, si_unit
from ..units.missing import usually_held
from ..units.quantities import describe
from .measures import leave_out
from .names import listed
from .problem import Refusal

MAX_INPUTS = 50
FEWEST_ROWS = 8
_SPARE_ROWS = 3
_MOST_OFFERS = 4
# These would supply a missing mass or time to any table, but few tables are about them.
_FAR_FETCHED = ("G", "c", "h", "hbar", "m_e")
_OFFERED = {name: each for name, each in CONSTANTS.items() if name not in _FAR_FETCHED}


def basis_size(inputs: Sequence[Variable]) -> int:
    return len(inputs) - dimension_rank([variable.dimension for variable in inputs])


def check_rows(rows: int, groups: int, costly: Sequence[str]) -> list[Refusal]:
    """`costly` names the inputs whose gaps took many rows."""
    needed = max(FEWEST_ROWS, groups + _SPARE_ROWS)
    if rows >= needed:
        return []
    remedy = f"leave out {listed(costly)}" if costly else "use fewer inputs"
    remedy = f", or {remedy}" if costly or needed > FEWEST_ROWS else ""
    message = f"Too few rows can be used: {rows}, where {needed} are needed. Add rows{remedy}."
    return [Refusal("too_few_rows", message, tuple(map(leave_out, costly)))]


def check_dimensions(
    inputs: Sequence[Variable], output: Variable, spare: Sequence[Variable], taken: Collection[str]
) -> list[Refusal]:
    """`spare` are the columns not in use. `taken` are all the names in use."""
    given = [variable.dimension for variable in inputs]
    rank = dimension_rank(given)
    if dimension_rank([*given, output.dimension]) > rank:
        return [_missing_dimension(given, output, spare, taken)]
    if output.dimension or rank < len(inputs):
        return []
    helpful = [n for n, c in _OFFERED.items() if dimension_rank([*given, c.dimension]) == rank]
    columns = [v.name for v in spare if dimension_rank([*given, v.dimension]) == rank]
    message = (
        f"The output {output.name} is dimensionless, but no product of "
        f"{listed(variable.name for variable in inputs)} is, so nothing can explain it. Check the "
        f"units, that of {output.name} too, or add the variable or constant that is missing."
    )
    return [Refusal("no_groups", message, _additions(columns, helpful, taken))]


def _missing_dimension(
    given: list[Dimension], output: Variable, spare: Sequence[Variable], taken: Collection[str]
) -> Refusal:
    def supplies(*added: Dimension) -> bool:
        return dimension_rank([*given, *added, output.dimension]) == dimension_rank(
            [*given, *added]
        )

    present = {label for dimension in given for label, _ in dimension.powers}
    absent = Dimension(tuple(pair for pair in output.dimension.powers if pair[0] not in present))
    bases = [Dimension.of({label: 1}) for label in sorted(present)]
    lacking = next((d for d in (absent, *bases) if d and supplies(d)), output.dimension)
    message = (
        f"No product of the inputs has the dimension of {output.name}, "
        f"{describe(output.dimension)}: a factor of {lacking} is missing. "
    )
    columns = [variable.name for variable in spare if supplies(variable.dimension)]
    names = [name for name, each in _OFFERED.items() if supplies(each.dimension)][:_MOST_OFFERS]
    pairs = (p for p in combinations(_OFFERED, 2) if supplies(*(CONSTANTS[n].dimension for n in p)))
    offers = [f"the column {name}" for name in columns[:_MOST_OFFERS]]
    offers += [f"{CONSTANTS[name].meaning} ({name})" for name in names]
    likely = (part for part in usually_held() if supplies(part.dimension))
    offers += [f"a {part.name}" for part in islice(likely, 2) if part.symbol not in names]
    if offers:
        message += f"It could come from {' or '.join(offers)}. "
    elif pair := next(pairs, None):
        names = list(pair)
        message += f"The constants {listed(pair)} together would supply it. "
    message += "Check the units, or add the variable or constant that is missing."
    unknown = Choice(
        f"Add an unknown constant in {si_unit(lacking)}",
        "constants",
        free_name("C", taken),
        f"1 {si_unit(lacking)}",
    )
    return Refusal("dimension_missing", message, (*_additions(columns, names, taken), unknown))


def _additions(
    columns: list[str], constants: list[str], taken: Collection[str]
) -> tuple[Choice, ...]:
    choices = [Choice(f"Use the column {n}", "roles", n, "input") for n in columns[:_MOST_OFFERS]]
    for name in constants[:_MOST_OFFERS]:
        constant = CONSTANTS[name]
        label = f"Add {constant.meaning}, {constant.text}"
        choices.append(Choice(label, "constants", free_name(name, taken), constant.text))
    return tuple(choices)
