"""Something that the user should know about a result."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Notice:
    """`code` is stable, for programs. `message` is plain text, never markup."""

    code: str
    message: str

    def to_dict(self) -> dict[str, str]:
        return {"code": self.code, "message": self.message}
