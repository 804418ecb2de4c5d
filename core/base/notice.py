"""Something that the user should know about a result."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Notice:
    """`code` is stable, for programs. `message` is plain text, never markup.

    variable: the column that its remedy applies to, where the app can apply it.
    unit: the unit that this column may have been meant to have.
    """

    code: str
    message: str
    variable: str | None = None
    unit: str | None = None

    def to_dict(self) -> dict[str, str]:
        return {"code": self.code, "message": self.message}
