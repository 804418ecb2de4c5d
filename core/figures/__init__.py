"""Figures of each stage.

A plot is described once, as a `view.View`. `screen` draws that with Plotly, `printed` with
Matplotlib, and `View.table` lists it.
"""
