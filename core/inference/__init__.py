"""From the members' decimals to the exact law: refine, count, snap, and judge."""
