"""A law for each of several results in one table."""

from collections.abc import Sequence
from typing import Any

from .errors import InputError
from .law.result import Law
from .pipeline import discover
from .reading.request import as_mapping


def discover_each(table: Any, outputs: Sequence[str], **options: Any) -> dict[str, Law]:
    """The law of each output, by its name. No output is an input of another's law.

    Args:
        table: as for `discover`.
        outputs: the columns to explain.
        options: those of `discover`, the same for each output.

    Example:
        laws = discover_each("runs.csv", outputs=["dp", "h"])
        laws["h"].groups
    """
    if isinstance(outputs, str) or not len(outputs) or "output" in options:
        raise InputError('Give the outputs as a list, such as ["dp", "h"], and no other output.')
    roles = as_mapping("roles", options.pop("roles", None)) | dict.fromkeys(outputs, "result")
    laws = (discover(table, output=name, roles=roles, **options) for name in outputs)
    return {law.output.name: law for law in laws}
