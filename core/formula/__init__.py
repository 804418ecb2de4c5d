"""Closed forms for a fitted law, and the power-law stretches of its curve."""
