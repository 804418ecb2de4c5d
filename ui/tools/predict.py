"""Predictions for typed values or for a new file."""

import numpy as np
import pandas as pd
import streamlit as st

from core.errors import Choice, InputError
from core.law.prediction import Prediction, asked_inputs, predict, predict_case
from core.law.result import Law
from core.preparation.new_rows import fluid_of
from core.reading import Table, read_table
from core.report import safe_csv
from core.report.tables import number_text
from core.saving.analysis import File

from ..entries import entry
from ..notices import warn
from ..session import complaint, guarded, workspace
from ..text import escape
from ..widgets import ask, download, grid, upload
from .forms import quantities, submitted, usual_values

_SHOWN_ROWS = 200
_FILE = "file to predict"


def predict_screen(law: Law) -> None:
    typed, filed = st.columns(2, gap="large")
    with typed, guarded():
        _one_case(law)
    with filed, guarded():
        _many_cases(law)


def _one_case(law: Law) -> None:
    st.markdown("**One case.** Type a number, or a number with any unit, such as `3 mm`.")
    case = quantities(asked_inputs(law), usual_values(law), "case")
    known = {category.name: list(category.factors) for category in law.model.categories}
    if (fluid := fluid_of(law.inputs)) and fluid.fluid is None:
        known[fluid.column] = [each.name for each in fluid.grids]
    words = {
        name: entry(
            st.selectbox,
            escape(name),
            values[0],
            key=f"case {name}",
            options=values,
            accept_new_options=True,
            width=150,
        )
        for name, values in known.items()
    }
    if not submitted("Predict") or case is None:
        return
    prediction = predict_case(law, case | words)
    warn(prediction.notices)
    if pd.isna(prediction.values[0]):  # A warning has said why.
        return
    unit = f" {prediction.unit}" if law.output.dimension or law.output.factor != 1 else ""
    value = prediction.values[0] if prediction.in_words else number_text(prediction.values[0], 4)
    with st.container(border=True):
        label = prediction.output + (", extrapolated" if prediction.outside[0] else "")
        st.metric(escape(label), escape(f"{value}{unit}"))
        if not (law.classes or prediction.outside[0]):
            lower, upper = (
                number_text(each[0], 4) for each in (prediction.lower, prediction.upper)
            )
            st.caption(f"95 % of measurements should fall from {lower} to {escape(upper + unit)}.")
        chances = sorted((-each[0], name) for name, each in prediction.probabilities.items())
        if likely := [f"{name} {-100 * p:.3g} %" for p, name in chances if p < -0.001]:
            st.caption(escape(f"Probability: {', '.join(likely)}"))


def _many_cases(law: Law) -> None:
    st.markdown("**Many cases.** A file with a column for each input, in any units.")
    work = workspace()

    def take(file: File) -> None:
        work.keep("table", _FILE, (file, {}))

    upload("New rows", take, key="new rows", label_visibility="collapsed")
    complaint("new rows")
    file, answers = work.recall("table", _FILE, (None, {}))
    if file is None:
        return

    def answer(choice: Choice) -> None:
        work.keep("table", _FILE, (file, choice.taken(answers)))

    def predicted() -> tuple[Table, Prediction]:
        reading = {option: value for option, value in answers.items() if option != "units"}
        table = read_table(file.data, name=file.name, **reading)
        return table, predict(law, table, answers.get("units"))

    st.markdown(f":material/table: **{escape(file.name)}**")
    try:
        table, prediction = work.kept("discovery", "predictions", predicted, (file, str(answers)))
    except InputError as error:
        ask(str(error), error.choices, answer, at="new rows")
        return
    warn(prediction.notices)
    grid(_beside(table, prediction, _SHOWN_ROWS), verbatim=True)
    if table.rows > _SHOWN_ROWS:
        st.caption(f"The first {_SHOWN_ROWS} of {table.rows:,} rows. The download has them all.")
    download(
        "Predictions", lambda: safe_csv(_beside(table, prediction, table.rows)), "predictions.csv"
    )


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
