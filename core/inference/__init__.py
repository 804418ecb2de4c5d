"""From the members' decimals to the law.

model: one model of a law and its errors, and its fit. candidates: which laws are tried.
choice: the one comparison. checks: the verdict. describe: the answer in the user's variables.
docs/method.md gives the equations, and `rules.py` every price and threshold that decides.
"""
