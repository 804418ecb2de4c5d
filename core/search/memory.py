"""How much memory an analysis may take, known before it starts."""

from ..base.sample import Sample
from ..settings import Settings
from .whitening import SEARCH_ROWS

# Copies of the table that the stages hold at once, and the bytes that a weight takes in training.
_COPIES, _BYTES_A_WEIGHT = 8, 48
_SCORED_ROWS = 512


def bytes_needed(sample: Sample, settings: Settings) -> int:
    """An estimate, for the table and the networks."""
    rows = min(len(sample.y), SEARCH_ROWS)
    held = round(settings.held_out * rows)
    # A buffer of values and one of slopes, for each size of batch that is met.
    batches = 2 * min(settings.batch or rows // 8, rows) + min(rows, _SCORED_ROWS) + held
    units = settings.members * settings.layers * settings.width
    networks = units * (_BYTES_A_WEIGHT * settings.width + 8 * batches)
    return _COPIES * sample.x.nbytes + networks * (settings.optimizer == "ensemble")
