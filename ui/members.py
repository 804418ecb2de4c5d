"""Inside the search: the groups in basis groups, and what each member found."""

from collections.abc import Iterable

import pandas as pd
import streamlit as st

from core.base.notation import group_latex, group_symbol, product_latex
from core.figures import search as figures
from core.figures.basis import basis_exponents, basis_symbols
from core.law.discovery import Discovery
from core.search.result import Ensemble

from .session import workspace
from .widgets import chart, grid


def in_basis_groups(discovery: Discovery) -> None:
    groups = discovery.law.groups
    for index, group in enumerate(groups):
        gamma = {f"B_{number}": power for number, power in enumerate(group.gamma, 1)}
        sides = (
            group_latex(index, len(groups)),
            product_latex(gamma),
            product_latex(group.exponents),
        )
        # The basis of a law with unknown constants is its plain inputs, which adds nothing here.
        st.latex(" = ".join(sides[:: 1 + discovery.law.lifted]))


def members_screen(discovery: Discovery) -> None:
    ensemble = discovery.ensemble
    if ensemble is None:
        st.info("No search was needed: the dimensions alone leave no choice.")
        return
    law, symbols = discovery.law, basis_symbols(discovery.basis)
    if law.lifted:  # Its basis is not that of the Dimensional analysis page.
        symbols = [next(iter(basis_exponents(discovery.basis, i))) for i in range(len(symbols))]
    gammas = [group.gamma for group in law.groups]
    if gammas:
        ensemble = figures.aligned(ensemble, gammas)
    agreeing = sum(member.cluster == 0 for member in ensemble.members)
    st.markdown(
        f"**{agreeing} of {len(ensemble.members)} members agree.** Each member searches from its "
        "own start for γ, the powers of the basis groups. Any multiple of γ says the same, so "
        "members that agree lie on one line, or with two groups, in one plane."
    )
    if gammas:
        st.caption(
            f"The result has γ = {_written(gammas)}. Each member is shown by the multiple or "
            "combination of its own γ that comes nearest to that."
        )
    left, right = st.columns(2)
    with left:
        st.markdown("**γ of each member**")
        group, count = 0, len(ensemble.members[0].direction)
        if count > 1:
            group = st.selectbox(
                "Group", range(count), format_func=lambda i: group_symbol(i, count), width=140
            )
        chart(figures.member_gammas(ensemble, symbols, group), "gammas")
    with right:
        if len(symbols) > 1:
            _space(ensemble, symbols)
    if len(ensemble.epochs):
        st.markdown("**Training loss**")
        chart(workspace().kept("discovery", "losses", lambda: figures.losses(ensemble)), "losses")
    with st.expander("All members, best first", icon=":material/table:"):
        grid(_table(ensemble))


def _space(ensemble: Ensemble, symbols: list[str]) -> None:
    st.markdown(f"**The {'line' if len(ensemble.consensus) == 1 else 'plane'} of equivalent γ**")
    axes = figures.leading_axes(ensemble)
    if len(symbols) > 3:
        axes = st.multiselect(
            "Basis groups to view", range(len(symbols)), axes, symbols.__getitem__, max_selections=3
        )
    if len(axes) < 2:
        st.caption("Choose two or three basis groups.")
    else:
        chart(figures.gamma_space(ensemble, symbols, axes), "space")


def _written(gammas: Iterable[Iterable[float]]) -> str:
    rows = (", ".join(f"{round(power, 3) + 0:.4g}" for power in row) for row in gammas)
    return " and ".join(f"({row})" for row in rows)


def _table(ensemble: Ensemble) -> pd.DataFrame:
    rows = [
        (
            member.number,
            member.start,
            f"{member.r2:.4f}",
            _written(member.direction),
            _written(member.gamma),
            "collapsed" if member.collapsed else "differs" if member.cluster else "agrees",
            "yes" if member.stopped_early else "no",
        )
        for member in ensemble.members
    ]
    titles = ["Member", "Start", "Held-out R²", "γ", "As learned", "Consensus", "Stopped early"]
    return pd.DataFrame(rows, columns=titles)
