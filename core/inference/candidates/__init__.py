"""What is tried: everything here proposes laws, or skips some to save time. None decides."""
