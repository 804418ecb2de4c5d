"""A law beside the published correlations, and beside those that the user types."""
