"""From the comparison table to the law that users get, in their own variables."""
