"""The two ways in which catchbook says no: bad input, and data that cannot tell."""

# How a job's log marks a problem of input that only its stage could find.
BAD_INPUT = "Bad input: "


class InputError(ValueError):
    """Bad books or settings. Each of `problems` names the file, the place and the cure."""

    def __init__(self, *problems: str) -> None:
        self.problems = list(dict.fromkeys(problems))
        super().__init__("\n".join(self.problems))


class CannotEstimate(Exception):
    """The data are well formed but cannot give this figure. The message says why, in plain words."""
