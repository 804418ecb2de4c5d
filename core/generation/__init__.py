"""Synthetic tables that carry their own truth."""

from .comparison import Comparison, compare
from .noise import add_noise
from .recipe import LAWS, NOISE_MODELS, PRESETS, SAMPLINGS, Recipe
from .result import Generated, Truth
from .sampling import draw_inputs
from .stage import generate

__all__ = [
    "LAWS",
    "NOISE_MODELS",
    "PRESETS",
    "SAMPLINGS",
    "Comparison",
    "Generated",
    "Recipe",
    "Truth",
    "add_noise",
    "compare",
    "draw_inputs",
    "generate",
]
