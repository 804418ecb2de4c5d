"""What users keep: the law file, the saved analysis, and the command that reproduces a run."""
