"""Whether any parser of users' text takes more than linear time: `python -m benchmarks.parsers`.

Each text is a random piece repeated between two others. Its time is set beside that of a text four
times as long, in the same run. A ratio near 4 is linear, and one near 16 is quadratic.
"""

import argparse
import random
import time
from collections.abc import Callable
from contextlib import suppress

from core.errors import InputError
from core.preparation import prepare
from core.preparation.expression import parse_expression
from core.units import read_quantity, read_unit

PIECES = (
    *"1 .,;\t\n\"'#%()[]{}|/\\^*-+=:@_~e±°$<",
    *("m", "kg", "10", "a ", "1.", "1,", "(a", "()", "1 ", "log", "x=", "P1 - ", '""', "米", "²"),
)
ROWS = "".join(f"{i},{i}.5,2\n" for i in range(12))
SPACED = ROWS.replace(",", " ")
PLACES = {
    "cell": "a [m],b [s],c\n" + ROWS + "1,@@,2\n" + ROWS,
    "first cell": "a [m],b [s],c\n@@,1,2\n" + ROWS,
    "header": "a [m],@@,c\n" + ROWS,
    "unit row": "a,b,c\nm,@@,s\n" + ROWS,
    "title": "# @@\na,b,c\n" + ROWS,
    "aligned header": "@@\n" + SPACED,
    "aligned cell": "a b c\n" + SPACED + "1 @@ 2\n" + SPACED,
    "Tecplot": "VARIABLES = a b c\nZONE @@\n" + SPACED,
    "Tecplot names": "VARIABLES = @@\n" + SPACED,
    "Fluent": '("a" @@\n' + SPACED,
    "OpenFOAM": "# Time @@\n1 (@@ 2)\n",
    "COMSOL": "% Model: a\n% @@\n" + SPACED,
    "Ansys": "# P1 - @@\nName,P1,P2\n" + ROWS,
    "ECSV": "# %ECSV 1.0\n# datatype:\n# - {name: @@\na b c\n" + SPACED,
    "LAS": "~V\n~C\na.@@\n~A\n" + SPACED,
    "RDB": "# 1 2 @@\na\tb\n5s\t5n\n1\t2\n",
}
PARSERS: dict[str, Callable[[str], object]] = {
    "unit": read_unit,
    "quantity": read_quantity,
    "expression": lambda text: parse_expression(text, ["a", "m"]),
    "dimension matrix": lambda text: prepare(
        b"a,b\n1,2\n", dimensions=f"Dimension,a,b\nMass,1,{text}\n".encode()
    ),
    "column name": lambda text: prepare(b"a,b\n1,2\n", output=text),
} | {
    name: lambda text, form=form: prepare(form.replace("@@", text).encode())  # type: ignore[misc]
    for name, form in PLACES.items()
}
# A time below this says nothing of its growth.
_NOTICEABLE = 0.25


def seconds(parse: Callable[[str], object], text: str) -> float:
    start = time.perf_counter()
    with suppress(InputError):
        parse(text)
    return time.perf_counter() - start


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--length", type=int, default=16_000)
    arguments = parser.parse_args()
    chance = random.Random(arguments.seed)
    print(
        "| Parser | Texts | Slowest, against plain text | Growth | Piece |\n|---|---|---|---|---|"
    )
    for name, parse in PARSERS.items():
        seconds(parse, "a")
        plain, found = seconds(parse, "a" * arguments.length), []
        for piece in PIECES:
            before, after = chance.choices(("", *PIECES), k=2)
            count = arguments.length // len(piece)
            long = seconds(parse, before + piece * count + after + "x")
            short = (
                seconds(parse, before + piece * (count // 4) + after + "x")
                if long > _NOTICEABLE
                else None
            )
            found.append((long, f"{long / short:.0f}" if short else "", before + piece + after))
        long, growth, piece = max(found)
        print(f"| {name} | {len(found)} | {long / plain:.0f} | {growth} | {piece!r} |", flush=True)


if __name__ == "__main__":
    main()
