"""Why a workbook of any format is not opened."""

from catchbook._problems import InputError


def damaged(name: str) -> InputError:
    return InputError(
        f"{name} is truncated or damaged, and cannot be opened as a workbook. Get a whole copy, or save it"
        " again."
    )


def locked(name: str) -> InputError:
    return InputError(f"{name} is password-protected. Open it with its password and save a copy without one.")
