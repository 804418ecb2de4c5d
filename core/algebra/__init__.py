"""Exact linear algebra: the basis of the groups, their lattice, and spans."""
