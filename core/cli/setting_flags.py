"""The flags of an analysis: one for each field of Settings."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Annotated

from ..settings import BasisKind, Grid, Method, Optimizer, Settings
from .options import given, name_list, option

if TYPE_CHECKING:
    from ..base.sample import Sample

_DEFAULT = Settings()


@dataclass(frozen=True)
class SettingFlags:
    groups: Annotated[int | None, option("How many groups. Default: count them.", "K")] = None
    number: Annotated[
        list[str] | None,
        option("A number of your own, such as 'Re=rho*U*d/mu', or only its symbol.", "NUMBER"),
    ] = None
    row: Annotated[int | None, option("Take this row of the comparison table as the law.", "N")] = (
        None
    )
    basis: Annotated[
        BasisKind | None, option(f"The basis of gamma. Default: {_DEFAULT.basis}.")
    ] = None
    repeating: Annotated[list[str] | None, option("The repeating variables.", "A,B,C")] = None
    scale: Annotated[
        str | None,
        option("What divides the output, such as 'rho*U^2'. Default: learn it.", "PRODUCT"),
    ] = None
    method: Annotated[
        Method | None,
        option(f"tutorial stops at the members' consensus. Default: {_DEFAULT.method}."),
    ] = None
    optimizer: Annotated[
        Optimizer | None, option(f"What searches for gamma. Default: {_DEFAULT.optimizer}.")
    ] = None
    members: Annotated[
        int | None, option(f"Networks in the ensemble. Default: {_DEFAULT.members}.", "N")
    ] = None
    epochs: Annotated[int | None, option("Default: chosen from the data.", "N")] = None
    layers: Annotated[int | None, option(f"Hidden layers. Default: {_DEFAULT.layers}.", "N")] = None
    width: Annotated[int | None, option(f"Units a layer. Default: {_DEFAULT.width}.", "N")] = None
    batch: Annotated[int | None, option("Rows a step. Default: chosen from the data.", "N")] = None
    learning_rate: Annotated[float | None, option("Default: chosen by the method.", "RATE")] = None
    quantization: Annotated[
        float | None,
        option(f"The pull towards simple gamma. Default: {_DEFAULT.quantization:g}.", "LAMBDA"),
    ] = None
    grid: Annotated[Grid | None, option(f"That pull's targets. Default: {_DEFAULT.grid}.")] = None
    degree: Annotated[
        int | None,
        option(f"Of the link in grid and pattern search. Default: {_DEFAULT.degree}.", "N"),
    ] = None
    held_out: Annotated[
        float | None,
        option(f"The share of rows that rank the members. Default: {_DEFAULT.held_out}.", "SHARE"),
    ] = None
    device: Annotated[
        str | None, option(f"PyTorch's device. Default: {_DEFAULT.device}.", "NAME")
    ] = None
    seed: Annotated[int | None, option(f"Default: {_DEFAULT.seed}.", "N")] = None
    formula: Annotated[
        list[str] | None,
        option(
            "Compare with 'Nu = a*Re^b for Re > 1e4', or with a published correlation by its name. "
            "Repeat it for several.",
            "[NAME:] FORM",
        ),
    ] = None

    def settings(self, sample: "Sample | None" = None) -> Settings:
        """Without the sample, the settings that name variables are left out."""
        later = {"repeating": None, "scale": None, "number": None}
        settings = Settings(**given(vars(self) | later), numbers=self.number)  # type: ignore[arg-type]
        if sample is None:
            return settings
        from ..preparation.groups import read_group

        scale = None
        if self.scale is not None:
            scale = read_group(self.scale, sample.inputs, sample.output.dimension)
        repeating = tuple(name_list(self.repeating or (), sample.names))
        return replace(settings, repeating=repeating, scale=scale)
