"""`dimlearn examples`."""

from .terminal import heading, say


def examples() -> None:
    """List the shipped examples."""
    from ..examples import list_examples

    say("Run one with: dimlearn discover --example NAME")
    for example in list_examples():
        heading(f"{example.name}: {example.title} ({example.origin})")
        say(f"  {example.lesson}")
        say(f"  Answer: {example.answer}")
        say(f"  {example.credit}" + (f" Licence: {example.licence}." if example.licence else ""))
        say(f"  {example.path}", "dim")
