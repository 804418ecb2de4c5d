"""The example tables that come with dimlearn."""

import tomllib
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal

from .errors import InputError

# Beside the package, in a checkout and installed alike.
_FOLDER = Path(__file__).resolve().parents[1] / "datasets"


@dataclass(frozen=True)
class Example:
    """`prepare(example.path, **example.options)` reads it. All texts are plain.

    licence: that of other people's data; empty for a table that was computed for this project.
    columns: what each column means, by its name.
    """

    name: str
    title: str
    lesson: str
    origin: Literal["computed", "measured"]
    credit: str
    licence: str
    answer: str
    path: Path
    options: dict[str, Any]
    columns: dict[str, str] = field(default_factory=dict)


def list_examples() -> tuple[Example, ...]:
    catalogue = tomllib.loads((_FOLDER / "examples.toml").read_text(encoding="utf-8"))
    return tuple(
        Example(
            name=name,
            title=entry["title"],
            lesson=entry["lesson"],
            origin=entry["origin"],
            credit=entry["credit"],
            licence=entry.get("licence", ""),
            answer=entry["answer"],
            path=_FOLDER / f"{name}.csv",
            options=entry.get("options", {}),
            columns=entry["columns"],
        )
        for name, entry in catalogue.items()
    )


def find_example(name: str) -> Example:
    examples = {example.name: example for example in list_examples()}
    if name not in examples:
        raise InputError(f"There is no example {name!r}. Choose among {', '.join(examples)}.")
    return examples[name]
