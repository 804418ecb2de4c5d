"""`python -m dimlearn` is the command line."""

from .core.cli import main

if __name__ == "__main__":
    main()
