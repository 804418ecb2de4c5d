"""The figure of each kind of study."""
