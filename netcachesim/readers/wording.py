"""Pieces of the readers' errors and notes."""


def quoted(text: str) -> str:
    """A piece of the file, short enough for a message."""
    text = text.strip()
    return f'"{text[:57]}..."' if len(text) > 60 else f'"{text}"'


def counted(count: int, thing: str) -> str:
    """Such as "1 row" or "2 rows"."""
    return f"{count} {thing}{'' if count == 1 else 's'}"


def sorting_note(backward: int) -> str:
    """What to tell of so many rows that were out of order."""
    return f"sorted by time: {counted(backward, 'row')} came after a later one"


def option(name: str, value: str) -> str:
    """How to give an option, in a script and on the command line."""
    return f'{name}="{value}" (--{name.replace("_", "-")} {value})'
