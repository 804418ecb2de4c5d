"""From the members' decimals to the law: one model of the errors, and the rules that judge by it.

docs/method.md gives the equations, and `rules.py` every threshold on which an answer turns.
"""
