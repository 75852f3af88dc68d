"""The failures that a user is told about. Anything else is a bug."""


class BronfeldError(Exception):
    """A failure whose message is written for the user."""


class InputError(BronfeldError, ValueError):
    """A plan, an allocation or an option is at fault. Each fault names its place and its fix."""

    def __init__(self, *faults: str) -> None:
        super().__init__(*faults)
        self.faults = faults

    def __str__(self) -> str:
        return "\n".join(self.faults)


class OutputError(BronfeldError):
    """A result could not be written."""


class CheckError(BronfeldError):
    """An answer failed its check against the original data, so it is withheld."""
