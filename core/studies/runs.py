"""One independent piece of a study."""

import json
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from .. import __version__
from ..base.progress import Progress

Rows = list[dict[str, Any]]


@dataclass(frozen=True, eq=False)
class Run:
    """`work(settings, progress)` gives rows of the table, as plain values.

    `settings` is JSON, and holds all that the rows depend on: a run is known again by it.
    """

    trial: str
    settings: Mapping[str, Any]
    work: Callable[[Mapping[str, Any], Progress], Rows]
    release: str = __version__

    @property
    def identity(self) -> dict[str, Any]:
        return {"release": self.release, "trial": self.trial, "settings": dict(self.settings)}

    @property
    def key(self) -> str:
        return key_of(self.identity)


def key_of(identity: Mapping[str, Any]) -> str:
    return json.dumps(identity, sort_keys=True)
