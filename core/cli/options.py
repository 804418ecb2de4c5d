"""Turn the text of flags into values, and share sets of flags between commands."""

import inspect
import re
from collections.abc import Callable, Collection, Iterable
from dataclasses import fields, is_dataclass
from functools import wraps
from typing import Annotated, Any

import typer

from ..errors import InputError

JsonFlag = Annotated[bool, typer.Option("--json", help="Print the result as JSON.")]

_QUOTED = r'"((?:[^"]|"")*)"'


def option(text: str, metavar: str | None = None, *flags: str) -> Any:
    return typer.Option(*flags, help=text, metavar=metavar, show_default=False)


def with_flag_sets(command: Callable[..., None]) -> Callable[..., None]:
    """Show Typer each field of a dataclass parameter as a parameter of its own."""
    parameters = inspect.signature(command).parameters.values()
    sets: dict[str, Any] = {
        each.name: each.annotation for each in parameters if is_dataclass(each.annotation)
    }
    flat = [
        each.replace(kind=each.KEYWORD_ONLY)
        for outer in parameters
        for each in (
            inspect.signature(outer.annotation).parameters.values()
            if outer.name in sets
            else [outer]
        )
    ]

    @wraps(command)
    def gathered(**values: Any) -> None:
        for name, kind in sets.items():
            values[name] = kind(**{field.name: values.pop(field.name) for field in fields(kind)})
        command(**values)

    gathered.__signature__ = inspect.Signature(flat)  # type: ignore[attr-defined]
    gathered.__annotations__ = {each.name: each.annotation for each in flat}
    return gathered


def given(values: dict[str, Any]) -> dict[str, Any]:
    """Without the flags that were left out, so that the defaults live in one place."""
    return {name: value for name, value in values.items() if value is not None}


def name_list(texts: Iterable[str], known: Collection[str]) -> list[str]:
    """Names separated by commas. A `known` name may hold commas, as may one in double quotes."""
    names = []
    for text in texts:
        while text := text.lstrip(", "):
            if quoted := re.match(_QUOTED + r"\s*(?:,|$)", text):
                name, end = quoted[1].replace('""', '"'), quoted.end()
            else:
                ends = [comma.start() for comma in re.finditer(",|$", text)]
                end = max((each for each in ends if text[:each].strip() in known), default=ends[0])
                name = text[:end].strip()
            names.append(name)
            text = text[end:]
    return names


def assignments(
    flag: str, texts: Iterable[str], example: str, *, bare: bool = False
) -> dict[str, str]:
    """NAME=VALUE pairs. A name that holds = stands in double quotes. `bare` allows NAME alone."""
    pairs: dict[str, str] = {}
    for text in texts:
        if quoted := re.fullmatch(_QUOTED + r"\s*(?:(=)(.*))?", text, re.DOTALL):
            name, sign, value = quoted[1].replace('""', '"'), quoted[2], quoted[3] or ""
        else:
            name, sign, value = text.partition("=")
            name = name.strip()
        if not name or not (sign or bare):
            raise InputError(f"{flag} {text!r} is not NAME=VALUE. Write it like {flag} {example}.")
        if pairs.setdefault(name, value.strip()) != value.strip():
            raise InputError(f"{flag} gives two values for {name}. Keep one of them.")
    return pairs


def numbers(flag: str, text: str) -> list[float]:
    """Numbers or fractions, separated by commas."""
    try:
        parts = [entry.partition("/") for entry in text.split(",")]
        return [float(above) / float(below if slash else 1) for above, slash, below in parts]
    except (ValueError, ZeroDivisionError):
        raise InputError(
            f"{flag} {text!r} is not a list of numbers. Write it like {flag} 1,-1/2,0.25."
        ) from None
