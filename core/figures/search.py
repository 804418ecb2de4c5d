"""The search for gamma: losses, and where each member ended."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import plotly.graph_objects as go

from ..base.arrays import Floats
from ..base.progress import Step
from ..search.result import Ensemble, Member
from .screen import on_screen
from .style import BLUE, GREY, ORANGE, blank, plain, scene
from .titles import Title
from .view import GREYED, Axis, Curve, Marks, View

_MOST_EPOCHS = 200


def _loss_figure(curves: list[Curve], height: int) -> go.Figure:
    x = Axis(np.concatenate([each.x for each in curves]), Title("Epoch"), scale="linear")
    y = np.concatenate([each.y for each in curves])
    return on_screen(View(x, Axis(y[y > 0], Title("Training loss")), curves=tuple(curves)), height)


def live_losses(steps: Sequence[Step]) -> go.Figure:
    """All members' losses so far, as one curve with gaps, which is quick to draw again."""
    epochs = np.array([step.epoch for step in steps] + [np.nan], "f4")
    losses = np.array([step.losses for step in steps] + [[np.nan] * len(steps[0].losses)], "f4")
    curve = Curve("members", np.tile(epochs, losses.shape[1]), losses.T.ravel(), look=0)
    return _loss_figure([curve], 260)


def losses(ensemble: Ensemble) -> go.Figure:
    stride, epochs, curves = len(ensemble.epochs) // _MOST_EPOCHS + 1, ensemble.epochs + 0.0, []
    for name, look, members in _camps(ensemble):
        for each in (member.losses for member in members):
            curves.append(Curve(name, epochs[: len(each) : stride], each[::stride], look))
    return _loss_figure(curves, 360)


def aligned(ensemble: Ensemble, gammas: Sequence[Sequence[float]]) -> Ensemble:
    """With each member's `direction` as the vectors of its span that lie nearest to `gammas`.

    A member that found the law's groups then shows the law's own numbers, in the same order.
    """
    members = []
    for member in ensemble.members:
        span = np.nan_to_num(member.gamma)
        members.append(replace(member, direction=np.array(gammas) @ np.linalg.pinv(span) @ span))
    return replace(ensemble, members=tuple(members))


def member_gammas(ensemble: Ensemble, symbols: Sequence[str], group: int = 0) -> go.Figure:
    """One group's gamma for each member, scaled alike, so that those that agree coincide."""
    numbers = np.repeat([member.number for member in ensemble.members], len(symbols))
    gammas = np.concatenate([member.direction[group] for member in ensemble.members])
    camps = [(name, [m.number for m in members], look) for name, look, members in _camps(ensemble)]
    marks = tuple(Marks(name, np.isin(numbers, own), look) for name, own, look in camps)
    x = Axis(np.arange(len(gammas)) % len(symbols) + 0.0, Title("Basis group"), tuple(symbols))
    # The members that agree set the range. Another's γ may be large enough to flatten them.
    bulk = 1.5 * np.append(gammas[marks[-1].members], 0.0)
    y = Axis(gammas, Title("γ, on a common scale"), bulk=bulk, scale="linear")
    return on_screen(View(x, y, numbers, marks), noun="Member")


def gamma_space(ensemble: Ensemble, symbols: Sequence[str], axes: list[int]) -> go.Figure:
    """Each member's gamma as learned, with the line or plane of equivalent ones.

    `axes` picks two or three basis groups.
    """
    lengths = [np.linalg.norm(member.gamma[:, axes], axis=1).max() for member in ensemble.members]
    reach = 1.05 * float(np.nanmax(lengths))
    names = [plain(symbols[index]) for index in axes]
    # One range for all axes keeps the angles true.
    titles = [{"title": {"text": f"γ of {name}"}, "range": [-reach, reach]} for name in names]
    solid = len(axes) == 3
    layout = {"scene": scene(*titles)} if solid else {"xaxis": titles[0], "yaxis": titles[1]}
    figure = blank(height=460 if solid else 360, **layout)

    def add(places: Floats, **style: object) -> None:
        coordinates = dict(zip("xyz", places.T, strict=False))
        figure.add_trace((go.Scatter3d if solid else go.Scatter)(**coordinates, **style))

    for name, look, members in _camps(ensemble):
        gammas = np.vstack([member.gamma[:, axes] for member in members])
        text = [f"Member {each.number}, R² {each.r2:.3f}" for each in members for _ in each.gamma]
        marker = {"color": GREY if look == GREYED else BLUE, "size": 4 if solid else 8}
        add(gammas, text=text, mode="markers", marker=marker, name=name, hoverinfo="text")
    _, sizes, directions = np.linalg.svd(ensemble.consensus[:, axes], full_matrices=False)
    edges, name = reach * directions[sizes > 1e-9 * sizes.max()], "equivalent γ"
    if len(edges) == 1:
        line = {"color": ORANGE, "width": 4 if solid else 2}
        add(np.vstack([-edges, edges]), mode="lines", line=line, name=name, hoverinfo="skip")
    elif len(edges) == 2 and solid:
        turns = np.linspace(0, 2 * np.pi, 48, endpoint=False)
        x, y, z = (np.column_stack([np.cos(turns), np.sin(turns)]) @ edges).T
        fan = np.arange(1, len(turns) - 1)
        figure.add_mesh3d(
            x=x, y=y, z=z, i=0 * fan, j=fan, k=fan + 1, color=ORANGE, opacity=0.3, name=name,
            showlegend=True, hoverinfo="skip",
        )  # fmt: skip
    return figure


def leading_axes(ensemble: Ensemble) -> list[int]:
    """The (at most) three basis groups that weigh most in the consensus."""
    weights = np.linalg.norm(ensemble.consensus, axis=0)
    return sorted(np.argsort(-weights, kind="stable")[:3].tolist())


def _camps(ensemble: Ensemble) -> list[tuple[str, int, list[Member]]]:
    """The name, look and members of those that differ from the consensus, and then of the rest."""
    others = "other members", GREYED, [each for each in ensemble.members if each.cluster != 0]
    agree = "members that agree", 0, [each for each in ensemble.members if each.cluster == 0]
    return [camp for camp in (others, agree) if camp[2]]
