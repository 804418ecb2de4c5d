"""The likelihood of an outcome, and what is said of a law that has one."""
