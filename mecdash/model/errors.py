"""The one exception that users are meant to read."""


class InputError(ValueError):
    """Input that mecdash cannot use. The message names the place, the cause and, if known, a fix."""


def quoted(value: object, most: int = 40) -> str:
    """A user's value as it appears in a message: quoted, on one line, and short."""
    text = str(value)
    return repr(text if len(text) <= most else text[: most - 1] + "…")
