"""The errors for a workbook of any format that cannot be opened."""

from catchbook._problems import InputError


def damaged_error(name: str) -> InputError:
    return InputError(
        f"{name} is truncated or damaged, and cannot be opened as a workbook. Get a whole copy, or save it"
        " again."
    )


def password_error(name: str) -> InputError:
    return InputError(f"{name} is password-protected. Open it with its password and save a copy without one.")
