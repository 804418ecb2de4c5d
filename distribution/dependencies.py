"""A build hook that takes the wheel's dependencies from requirements.txt, so they stand once."""

from pathlib import Path
from typing import Any

from hatchling.metadata.plugin.interface import MetadataHookInterface


class Dependencies(MetadataHookInterface):
    def update(self, metadata: dict[str, Any]) -> None:
        lines = Path(self.root, "requirements.txt").read_text(encoding="utf-8").splitlines()
        parts = (line.partition("#") for line in lines)
        requirements = (
            (note.partition("wheel:")[2] or pin).strip() for pin, _, note in parts if pin.strip()
        )
        metadata["dependencies"] = list(requirements)
