"""The small types and tools that every stage shares."""
