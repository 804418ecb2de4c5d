"""Predictions for typed values or for a new file."""

import numpy as np
import pandas as pd
import streamlit as st

from core.law.prediction import Prediction, asked_inputs, predict, predict_case
from core.law.result import Law
from core.reading import Table, read_table
from core.report import safe_csv
from core.report.tables import number_text
from core.saving.analysis import File

from ..session import complaint, guarded, workspace
from ..text import escape
from ..widgets import download, grid, notes, upload
from .forms import field, key_of, label_of, submitted, usual_values

_SHOWN_ROWS = 200
_URGENT = ("outside_range", "category_unseen")


def predict_screen(law: Law) -> None:
    typed, filed = st.columns(2, gap="large")
    with typed, guarded():
        _one_case(law)
    with filed, guarded():
        _many_cases(law)


def _one_case(law: Law) -> None:
    st.markdown("**One case.** Type a number, or a number with any unit, such as `3 mm`.")
    usual = usual_values(law)
    with st.form("predict", border=False):
        with st.container(horizontal=True):
            case = {
                each.name: field(
                    label_of(each), usual.get(each.name, ""), f"case {each.name}", width=150
                )
                for each in asked_inputs(law)
            }
            for category in law.model.categories:
                case[category.name] = st.selectbox(
                    escape(category.name),
                    list(category.factors),
                    key=key_of(f"case {category.name}"),
                    accept_new_options=True,
                    width=150,
                )
        asked = submitted("Predict", "case")
    if not asked:
        return
    prediction = predict_case(law, case)
    unit = f" {prediction.unit}" if prediction.unit else ""
    value = prediction.values[0] if prediction.in_words else number_text(prediction.values[0], 4)
    with st.container(border=True):
        st.metric(escape(prediction.output), escape(f"{value}{unit}"))
        if not law.classes:
            lower, upper = (
                number_text(each[0], 4) for each in (prediction.lower, prediction.upper)
            )
            st.caption(f"95 % of measurements should fall from {lower} to {escape(upper + unit)}.")
        chances = sorted((-each[0], name) for name, each in prediction.probabilities.items())
        if words := [f"{name} {-100 * p:.3g} %" for p, name in chances if p < -0.001]:
            st.caption(escape(f"Probability: {', '.join(words)}"))
    _remarks(prediction)


def _many_cases(law: Law) -> None:
    st.markdown("**Many cases.** A file with a column for each input, in any units.")

    def take(file: File) -> None:
        table = read_table(file.data, name=file.name)
        workspace().keep("discovery", "predicted file", (table, predict(law, table)))

    upload("New rows", take, key="new rows", label_visibility="collapsed")
    complaint("new rows")
    if (outcome := workspace().recall("discovery", "predicted file")) is None:
        return
    table, prediction = outcome
    grid(_beside(table, prediction, _SHOWN_ROWS), key=key_of("predicted rows"))
    if table.rows > _SHOWN_ROWS:
        st.caption(f"The first {_SHOWN_ROWS} of {table.rows:,} rows. The download has them all.")
    download(
        "Predictions", lambda: safe_csv(_beside(table, prediction, table.rows)), "predictions.csv"
    )
    _remarks(prediction)


def _beside(table: Table, prediction: Prediction, rows: int) -> pd.DataFrame:
    """The predictions, and after them the file's own columns."""
    unit = f" [{prediction.unit}]" if prediction.unit else ""
    added = pd.DataFrame(
        {
            f"predicted {prediction.output}{unit}": prediction.values[:rows],
            "95 % from": prediction.lower[:rows],
            "95 % to": prediction.upper[:rows],
            **{f"probability of {n}": each[:rows] for n, each in prediction.probabilities.items()},
            "outside the range seen": np.where(prediction.outside[:rows], "yes", "no"),
        }
    )
    if len(prediction.probabilities) > 1:
        added = added.drop(columns=["95 % from", "95 % to"])
    given = table.preview(rows).reset_index(drop=True)
    return pd.concat([added, given.drop(columns=added.columns, errors="ignore")], axis=1)


def _remarks(prediction: Prediction) -> None:
    urgent = [notice for notice in prediction.notices if notice.code in _URGENT]
    for notice in urgent:
        st.warning(escape(notice.message), icon=":material/warning:")
    notes((notice.message for notice in prediction.notices if notice not in urgent), "Notes")
