"""From a recipe to a table."""

from dataclasses import fields, replace
from string import ascii_uppercase
from typing import Any

import numpy as np

from ..algebra.basis import Basis, find_basis
from ..base.arrays import Floats, frozen
from ..base.checks import check_choice
from ..base.dimension import Dimension
from ..base.sample import Sample, Variable
from ..errors import InputError
from .links import Polynomial, TrueLink, TwoGroup, planted_link
from .matrix import OUTPUT, numbered
from .noise import add_noise
from .planting import plant, simple_gamma, simple_groups
from .recipe import PRESETS, Recipe
from .result import Generated, Truth
from .sampling import draw_inputs


def generate(*, preset: str | Recipe | None = None, **options: Any) -> Generated:
    """A table computed from a known law.

    The law, the inputs and the noise each draw from their own stream of the seed, so changing the
    rows, the sampling or the noise leaves the groups as they were.

    Args:
        preset: a name, such as "planted" or "tutorial", or a Recipe.
        options: the fields of Recipe, which win over the preset's.

    Example:
        made = generate(preset="planted", noise=0.02, seed=1)
        analyse(made.sample).law, made.truth
    """
    recipe = _recipe(preset, options)
    for_law, for_inputs, for_noise = np.random.default_rng(recipe.seed).spawn(3)
    first_shape = int(for_law.integers(4))
    basis, gamma, exponents = _groups(recipe, for_law)
    link = _link(recipe, exponents, first_shape)
    x = draw_inputs(
        recipe.rows,
        [(recipe.low, recipe.high)] * recipe.input_count,
        recipe.sampling,
        correlation=recipe.correlation,
        levels=recipe.levels,
        seed=for_inputs,
    )
    with np.errstate(over="ignore", invalid="ignore"):
        clean = link(np.log(x) @ exponents.T)
    _check_output(clean)
    spread = float(clean.std()) if recipe.law == "planted" else None
    y = add_noise(clean, recipe.noise, recipe.noise_model, spread=spread, seed=for_noise)
    sample = replace(basis.sample, x=x, y=y, rows=np.arange(1, recipe.rows + 1))
    edges: tuple[float, ...] = ()
    if recipe.classes:
        edges = tuple(np.quantile(clean, np.linspace(0, 1, recipe.classes + 1)[1:-1]).tolist())
        present, codes = np.unique(np.searchsorted(edges, y), return_inverse=True)
        output = replace(sample.output, classes=tuple(ascii_uppercase[i] for i in present))
        sample = replace(sample, output=output, y=codes.astype(float))
    truth = Truth(
        inputs=sample.names,
        output=sample.output.name,
        basis=recipe.basis,
        vectors=basis.vectors,
        gamma=frozen(gamma),
        exponents=frozen(exponents),
        link=link,
        clean=frozen(clean),
        edges=edges,
    )
    return Generated(recipe, sample, truth)


def _recipe(preset: str | Recipe | None, options: dict[str, Any]) -> Recipe:
    known = [field.name for field in fields(Recipe)]
    if unknown := [name for name in options if name not in known]:
        raise InputError(f"There is no option {unknown[0]}. Choose among {', '.join(known)}.")
    if preset is not None and not isinstance(preset, Recipe):
        check_choice("preset", preset, PRESETS)
        preset = PRESETS[preset]
    return replace(preset or Recipe(), **options)


def _groups(recipe: Recipe, random: np.random.Generator) -> tuple[Basis, Floats, Floats]:
    """The basis (of a sample without rows), gamma and the exponents."""
    inputs, groups = recipe.input_count, recipe.group_count
    variables, whole = recipe.dimensions, None
    if variables is None:
        dimensions, whole = plant(inputs, groups, _rank(recipe), recipe.spare, random)
        variables = numbered(dimensions)
    empty = Sample(
        inputs=tuple(Variable(name, dimension) for name, dimension in variables),
        output=Variable(OUTPUT, Dimension()),
        x=np.zeros((0, inputs)),
        y=np.zeros(0),
        rows=np.zeros(0, dtype=np.int64),
    )
    basis = find_basis(empty, basis=recipe.basis)
    if basis.size < groups:
        raise InputError(
            f"These dimensions allow {basis.size} independent group(s), not {groups}. "
            "Add inputs, or ask for fewer groups."
        )
    if recipe.gamma is None and recipe.basis == "integer":
        exponents = (simple_groups(basis, groups, random) if whole is None else whole).astype(float)
        return basis, basis.gamma_of(exponents), exponents
    gamma = np.array(recipe.gamma or simple_gamma(basis.size, groups, random), dtype=float)
    if gamma.shape[1] != basis.size:
        raise InputError(
            f"Gamma has {gamma.shape[1]} entries in a row, but there are {basis.size} basis "
            "groups. Give one entry for each."
        )
    exponents = gamma @ basis.vectors
    return basis, gamma, np.where(np.abs(exponents) > 1e-12, exponents, 0.0)


def _rank(recipe: Recipe) -> int:
    """The rank of a drawn matrix: where gamma is given, the one that suits its length."""
    if recipe.rank:
        return recipe.rank
    if recipe.gamma:
        return int(np.clip(recipe.input_count - len(recipe.gamma[0]), 1, 7))
    # One basis group more than the law needs leaves something to search for.
    return int(np.clip(recipe.input_count - recipe.group_count - 1, 1, 4))


def _link(recipe: Recipe, exponents: Floats, first_shape: int) -> TrueLink:
    if recipe.law == "planted":
        return planted_link(exponents, recipe.low, recipe.high, first_shape)
    if recipe.law == "two-group":
        return TwoGroup()
    return Polynomial(recipe.coefficients, len(exponents))


def _check_output(clean: Floats) -> None:
    remedy = "Use the unit basis, a smaller gamma, or a range of inputs nearer to 1."
    if not (np.abs(clean) < 1e150).all():
        raise InputError(f"The groups grow so large that the output overflows. {remedy}")
    if np.ptp(clean) <= 1e-9 * np.abs(clean).max():
        raise InputError(f"The groups are so small or steady that the output is constant. {remedy}")
