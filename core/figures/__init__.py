"""Plotly figures of each stage, for the app and the report. They suit light and dark pages."""
