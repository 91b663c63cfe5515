"""Widths in terminal cells, for the commands' tables: a wide character takes two."""


def width_of(text: str) -> int:
    if text.isascii():
        return len(text)
    from rich.cells import cell_len  # few names need it, and a command should start fast

    return cell_len(text)


def padded(text: str, width: int) -> str:
    return text + " " * (width - width_of(text))
