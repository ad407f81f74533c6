"""Tables of figures as spreadsheets and instruments save them."""

import csv
import re

Row = tuple[int, list[str]]
"""A line's number in the file, and its cells."""

_FIGURE = re.compile(r"[-+−]?[.,]?\d")
_FILLING = ' \t,;"'


def rows_of(text: str) -> tuple[list[Row], list[str]]:
    """The rows of figures, and the last row of words above them. Titles, comments and empty rows are passed over."""
    lines = [(k, line.strip()) for k, line in enumerate(text.split("\n"), 1) if line.strip(_FILLING)]
    lines = [(k, line) for k, line in lines if line.strip(_FILLING).upper() not in ("BEGIN", "END")]
    last = next((line for _, line in reversed(lines) if _FIGURE.match(line.strip(_FILLING))), "")
    delimiter = next((each for each in "\t;|," if each in last), " ")
    if delimiter == "," and re.fullmatch(r"(\S*\d,\d\S*\s+)+\S*\d", last):  # decimal commas, with spaces between
        delimiter = " "
    rows, header, commented = list[Row](), list[str](), list[str]()
    for k, line in lines:
        is_comment = line.strip(_FILLING)[0] in "#!"
        cells = _cells(k, line.lstrip("#!") if is_comment else line, delimiter)
        if is_comment:
            commented = commented if rows else cells
        elif rows or (len(cells) > 1 and all(_FIGURE.match(cell) for cell in cells[:2])):
            rows.append((k, cells))
        else:
            header = cells if len(cells) > 1 else []
    # numpy and some analysers write the header as a comment
    return rows, header or (commented if rows and len(commented) == len(rows[0][1]) else [])


def _cells(number: int, line: str, delimiter: str) -> list[str]:
    try:
        cells = next(csv.reader([line.strip()], delimiter=delimiter, skipinitialspace=True), [])
    except csv.Error as error:
        raise ValueError(f"line {number}: {error}. Save it as plain CSV.") from None
    return [cell.strip() for cell in cells if cell.strip()]


def with_points(rows: list[Row]) -> list[Row]:
    """With decimal commas as points, where the table itself shows that they are: 0,5 tells what 1,296 means."""
    cells = [cell for _, row in rows for cell in row]
    if any("." in cell for cell in cells) or not any(
        re.fullmatch(r"[-+−]?((0|\d{4,})?,\d+|\d+,(\d\d?|\d{4,}))([eE][-+]?\d+)?", cell) for cell in cells
    ):
        return rows
    return [(k, [cell.replace(",", ".") for cell in row]) for k, row in rows]
