"""Using a law: prediction, scale models, next experiments, and a group of one's own."""
