"""The search for gamma: losses, and where each member ended."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import plotly.graph_objects as go

from ..base.arrays import Floats
from ..base.progress import Step
from ..search.result import Ensemble, Member
from .screen import axis_layout
from .style import BLUE, GREY, ORANGE, blank, scene
from .titles import Title
from .view import Axis

_MOST_EPOCHS = 200
_AGREE, _OTHERS = "members that agree", "other members"


def _loss_frame(height: int, losses: Floats) -> go.Figure:
    loss = Axis(losses[losses > 0], Title("Training loss"))
    return blank(height=height, xaxis={"title": {"text": "Epoch"}}, yaxis=axis_layout(loss))


def live_losses(steps: Sequence[Step]) -> go.Figure:
    """All members' losses so far, as one trace with gaps, which is quick to draw again."""
    epochs = np.array([step.epoch for step in steps] + [np.nan])
    losses = np.array([step.losses for step in steps] + [[np.nan] * len(steps[0].losses)])
    figure = _loss_frame(260, losses)
    return figure.add_scatter(
        x=np.tile(epochs, losses.shape[1]).astype("f4"),
        y=losses.T.ravel().astype("f4"),
        mode="lines",
        line={"color": BLUE, "width": 1},
        opacity=0.6,
        hoverinfo="skip",
    )


def losses(ensemble: Ensemble) -> go.Figure:
    figure = _loss_frame(360, np.concatenate([member.losses for member in ensemble.members]))
    stride = len(ensemble.epochs) // _MOST_EPOCHS + 1
    for name, colour, members in _camps(ensemble):
        for member in members:
            figure.add_scatter(
                x=ensemble.epochs[: len(member.losses) : stride],
                y=member.losses[::stride],
                mode="lines",
                line={"color": colour, "width": 1.2},
                name=name,
                legendgroup=name,
                showlegend=member is members[0],
                hovertemplate=_title(member) + "<br>epoch %{x}: %{y:.3~g}<extra></extra>",
            )
    return figure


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
    places = np.arange(len(symbols))
    figure = blank(
        xaxis={"title": {"text": "Basis group"}, "tickvals": places, "ticktext": list(symbols)},
        yaxis={"title": {"text": "γ, on a common scale"}},
    )
    shifts = np.linspace(-0.25, 0.25, len(ensemble.members) + 2)[1:-1]
    shift = {member.number: each for member, each in zip(ensemble.members, shifts, strict=True)}
    for name, colour, members in _camps(ensemble):
        figure.add_scatter(
            x=np.concatenate([places + shift[member.number] for member in members]),
            y=np.concatenate([member.direction[group] for member in members]),
            text=[_title(member) for member in members for _ in places],
            mode="markers",
            marker={"color": colour, "size": 7, "opacity": 0.75},
            name=name,
            hovertemplate="%{text}<br>γ = %{y:.3f}<extra></extra>",
        )
    agreed = [member.direction[group] for member in ensemble.members if member.cluster == 0]
    if agreed:
        # A member whose leading entry is nearly zero would otherwise flatten all the rest.
        reach = 2 * np.abs(agreed).max()
        shown = np.array([member.direction[group] for member in ensemble.members])
        if not np.abs(shown).max() <= reach:
            figure.update_yaxes(range=[-reach, reach])
    return figure


def gamma_space(ensemble: Ensemble, symbols: Sequence[str], axes: Sequence[int]) -> go.Figure:
    """Each member's gamma as learned, with the line or plane of equivalent ones.

    `axes` picks two or three basis groups.
    """
    axes = list(axes)
    lengths = [np.linalg.norm(member.gamma[:, axes], axis=1).max() for member in ensemble.members]
    reach = 1.05 * float(np.nanmax(lengths))
    # One range for all axes keeps the angles true.
    titles = [{"title": {"text": f"γ of {symbols[i]}"}, "range": [-reach, reach]} for i in axes]
    solid = len(axes) == 3
    layout = {"scene": scene(*titles)} if solid else {"xaxis": titles[0], "yaxis": titles[1]}
    figure = blank(height=460 if solid else 360, **layout)

    def add(places: Floats, **style: object) -> None:
        coordinates = dict(zip("xyz", places.T, strict=False))
        figure.add_trace((go.Scatter3d if solid else go.Scatter)(**coordinates, **style))

    for name, colour, members in _camps(ensemble):
        add(
            np.vstack([member.gamma[:, axes] for member in members]),
            text=[_title(member) for member in members for _ in member.gamma],
            mode="markers",
            marker={"color": colour, "size": 4 if solid else 8},
            name=name,
            hovertemplate="%{text}<extra></extra>",
        )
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


def _camps(ensemble: Ensemble) -> list[tuple[str, str, list[Member]]]:
    agree = [member for member in ensemble.members if member.cluster == 0]
    others = [member for member in ensemble.members if member.cluster != 0]
    return [camp for camp in ((_OTHERS, GREY, others), (_AGREE, BLUE, agree)) if camp[2]]


def _title(member: Member) -> str:
    return f"<b>Member {member.number}</b>, R² {member.r2:.3f}"
