"""The command line that reproduces a run."""

import shlex
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import fields
from os import PathLike, fspath
from typing import Any

from ..base.notation import product_text
from ..errors import Choice
from ..examples import list_examples
from ..settings import Settings

# The options of `prepare` whose flag is not their own name.
_FLAGS = {
    "units": "--unit",
    "constants": "--constant",
    "derived": "--derive",
    "roles": "--role",
    "signs": "--sign",
    "temperatures": "--temperature",
    "bad_cells": "--drop-bad-cells",
    "uncertainties": "--uncertainty",
    "offsets": "--offset",
    "base_dimensions": "--base-dimension",
    "logarithms": "--logarithm",
    "suffixes": "--suffix",
}


def discover_command(
    file_name: str | Sequence[str],
    options: Mapping[str, Any],
    settings: Settings,
    *,
    example: str | None = None,
) -> str:
    """`dimlearn discover ...`, quoted for a POSIX shell, without the settings left at default.

    `options` are those of `prepare`. A dimension matrix that is no path is called dimensions.csv.
    The name of a shipped `example` takes the place of the file.
    """
    words = ["dimlearn", "discover"]
    files = [file_name] if isinstance(file_name, str) else file_name
    words += ["--example", example] if example else map(_not_a_flag, files)
    for option, value in options.items():
        words += _table_words(option, value)
    words += _undoing_words(example, options)
    for field in fields(settings):
        value = getattr(settings, field.name)
        if value == field.default:
            continue
        if field.name == "numbers":
            texts = (f"{symbol}={text}" if text else symbol for symbol, text in value.items())
            words += [word for text in texts for word in ("--number", text)]
            continue
        if field.name == "repeating":
            value = _name_list(value)
        elif field.name == "scale":
            value = product_text(value)
        for each in settings.formulas if field.name == "formula" else [value]:
            words += [_flag(field.name), str(each)]
    return shlex.join(words)


def choice_flags(choice: Choice) -> str:
    """What to add to a command to take one way out of an InputError."""
    value = choice.value if choice.key is None else {choice.key: choice.value}
    return shlex.join(_table_words(choice.option, value))


def _undoing_words(example: str | None, options: Mapping[str, Any]) -> Iterator[str]:
    """An example brings options of its own. These flags take back those that were removed."""
    brought = next((each.options for each in list_examples() if each.name == example), {})
    for name in brought.get("constants", ()):
        if name not in options.get("constants", ()):
            yield from ("--ignore", name)
    if brought.get("offsets") and not options.get("offsets"):
        yield from ("--offset", "")


def _flag(option: str) -> str:
    return _FLAGS.get(option, "--" + option.replace("_", "-"))


def _not_a_flag(file_name: str) -> str:
    return f"./{file_name}" if file_name.startswith("-") else file_name


def _name_list(names: Iterable[str]) -> str:
    return ",".join(_quoted(name, ",") for name in names)


def _quoted(name: str, separator: str) -> str:
    """In double quotes, as in CSV, where the bare name would be split or trimmed."""
    plain = separator not in name and not name.startswith('"') and name == name.strip()
    return name if plain else '"' + name.replace('"', '""') + '"'


def _table_words(option: str, value: Any) -> Iterator[str]:
    flag = _flag(option)
    if value is None:
        return
    if option == "unknown_constants":
        yield from ["--no-unknown-constants"] * (not value)
    elif option in ("dimensions", "runs"):
        yield from (flag, fspath(value) if isinstance(value, str | PathLike) else f"{option}.csv")
    elif isinstance(value, str | int):
        yield from (flag, str(value))
    elif option == "series" and not value:
        yield "--no-series"
    elif option in ("inputs", "series", "properties"):
        yield from (flag, _name_list(value))
    elif isinstance(value, Mapping):
        for name, entry in value.items():
            if (option, entry) == ("roles", "ignored"):
                yield from ("--ignore", name)
            elif option == "bad_cells":
                yield from (flag, name)
            else:
                yield from (flag, f"{_quoted(name, '=')}={entry}")
    else:
        for word in value:
            yield from (flag, word if option == "sheet" else _quoted(word, "="))
