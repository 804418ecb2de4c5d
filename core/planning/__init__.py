"""What to run next with a law in hand: a scale model, or the most telling experiments."""
