"""Read the places of a route. Each function returns their names, distances and positions on a map.

``distances[i, j]`` is for the trip from place i to place j. A matrix has no map, so its positions
are None. Any further options, such as ``decimal=","``, go to ``read_array``.
"""

import os
import re
from pathlib import Path
from typing import Any

import numpy as np
from numpy import ndarray

from bwo_teach.tables import read_array

File = str | os.PathLike[str]
Places = tuple[list[str], ndarray, ndarray | None]

MOST_PLACES = 6000  # whose distances fill 288 MB


def from_coordinates(
    file: File, x: str, y: str, names: str | None = None, **options: Any
) -> Places:
    """Read flat coordinates from the columns ``x`` and ``y``, and measure in straight lines."""
    labels, positions = read_places(file, [x, y], names, options)
    return labels, straight_distances(positions), positions


def from_degrees(
    file: File, *, latitude: str, longitude: str, names: str | None = None, **options: Any
) -> Places:
    """Read decimal degrees, and measure in kilometres over the Earth's surface."""
    labels, degrees = read_places(file, [latitude, longitude], names, options)
    angles, positions = on_a_sphere(*degrees.T)
    return labels, 6371 * angles, positions


def from_matrix(file: File, names: list[str], **options: Any) -> Places:
    """Read a table whose header has these names, and whose rows are in the same order."""
    matrix, _ = read_array(file, names, keep_totals=True, **options)  # its shape is checked next
    if matrix.shape != (len(names),) * 2 or matrix.diagonal().any():
        raise ValueError("Name every place once, in the rows' order. Each must be 0 from itself.")
    for i, j in np.argwhere(matrix == 0):
        if not (np.array_equal(matrix[i], matrix[j]) and np.array_equal(matrix.T[i], matrix.T[j])):
            raise ValueError(
                f"The trip from {names[i]} to {names[j]} is 0, but their other trips differ, so "
                "they are not at one address. For no road, write a large number, such as 99999."
            )
    return list(names), matrix, None


def read_places(
    file: File, columns: list[str], names: str | None, options: dict[str, Any]
) -> tuple[list[str], ndarray]:
    numbers, labels = read_array(file, columns, index=names, **options)
    return labels if names else [f"row {i + 1}" for i in range(len(numbers))], numbers


def check_size(count: int) -> None:
    if count > MOST_PLACES:
        raise ValueError(f"There are {count:,} places, and the limit is {MOST_PLACES:,}.")


def straight_distances(positions: ndarray) -> ndarray:
    """Return the distance between every two rows."""
    check_size(len(positions))
    return np.sqrt(sum((column[:, None] - column) ** 2 for column in positions.T))


def on_a_sphere(latitudes: ndarray, longitudes: ndarray) -> tuple[ndarray, ndarray]:
    """Return the angles between places, as seen from the Earth's centre, and a flat map in km."""
    if np.abs(latitudes).max() > 90 or np.abs(longitudes).max() > 180:
        raise ValueError("Latitudes must be from -90 to 90, and longitudes from -180 to 180.")
    north, east = np.radians([latitudes, longitudes])
    ball = np.array([np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)]).T
    angles = 2 * np.arcsin((straight_distances(ball) / 2).clip(max=1))
    flat = 6371 * np.column_stack([east * np.cos(north.mean()), north])
    return angles, flat - flat.mean(axis=0)


def from_tsplib(file: File) -> Places:
    """Read a TSP or an ATSP of TSPLIB. Distances are measured, and rounded, as its header says."""
    header, sections = read_tsplib(file)
    kind, size = header.get("EDGE_WEIGHT_TYPE"), header.get("DIMENSION", "")
    kinds = ["EXPLICIT", "EUC_2D", "CEIL_2D", "ATT", "GEO"]
    if header.get("TYPE") not in ("TSP", "ATSP") or kind not in kinds or "FIXED_EDGES" in sections:
        raise ValueError(
            f"This reads a TSP or an ATSP with no fixed edges, of one of the kinds {kinds}. "
            f"The file has a {header.get('TYPE')} of the kind {kind}."
        )
    if not size.isdecimal():
        raise ValueError("The file's header must give the number of places, as its DIMENSION.")
    check_size(n := int(size))
    names = [str(number) for number in range(1, n + 1)]
    if kind == "EXPLICIT":
        numbers = [float(word) for row in sections.get("EDGE_WEIGHT", []) for word in row]
        positions = node_rows(sections["DISPLAY_DATA"], n) if "DISPLAY_DATA" in sections else None
        return names, explicit_matrix(numbers, header.get("EDGE_WEIGHT_FORMAT", ""), n), positions

    positions = node_rows(sections.get("NODE_COORD", []), n)
    if kind == "GEO":  # 52.30 means 52 degrees and 30 minutes
        minutes, degrees = np.modf(positions)
        angles, positions = on_a_sphere(*((degrees + minutes * 100 / 60) * 3.141592 / np.pi).T)
        return names, np.floor(6378.388 * angles + 1) - np.eye(n), positions
    straight = straight_distances(positions)
    if kind == "ATT":
        return names, np.ceil(straight / np.sqrt(10) - 1e-9), positions
    return names, np.ceil(straight) if kind == "CEIL_2D" else np.floor(straight + 0.5), positions


def read_tsplib(file: File) -> tuple[dict[str, str], dict[str, list[list[str]]]]:
    """Return the first word of each entry of the header, and the words of each section's rows."""
    header: dict[str, str] = {}
    sections: dict[str, list[list[str]]] = {}
    rows: list[list[str]] = []
    # Only a comment can hold letters other than ASCII's, and no comment is needed.
    for line in Path(file).expanduser().read_text("ascii", "ignore").upper().splitlines():
        if section := re.fullmatch(r"\s*(\w+)_SECTION\s*:?\s*", line):
            rows = sections[section[1]] = []
        elif entry := re.match(r"\s*([A-Z_]+)\s*:\s*(\S*)", line):
            header[entry[1]] = entry[2]
        elif line.split() not in ([], ["EOF"]):
            rows.append(line.split())
    return header, sections


def node_rows(rows: list[list[str]], n: int) -> ndarray:
    """Return the coordinates in rows of the form "number x y", in the order of their numbers."""
    for row in rows:
        if len(row) != 3:
            raise ValueError(
                f"A place's row must hold its number, x and y, and not {' '.join(row)}."
            )
    table = np.array(rows, dtype=float).reshape(-1, 3)
    if sorted(table[:, 0]) != list(range(1, n + 1)):
        raise ValueError(
            f"The places must have the numbers 1 to {n}, as the file's DIMENSION says."
        )
    return table[table[:, 0].argsort(), 1:]


def explicit_matrix(numbers: list[float], layout: str, n: int) -> ndarray:
    """Return the matrix that a list of numbers gives, in a layout such as LOWER_DIAG_ROW."""
    triangle = re.fullmatch(r"(UPPER|LOWER)(_DIAG)?_(ROW|COL)", layout)
    if layout != "FULL_MATRIX" and not triangle:
        raise ValueError(f"The EDGE_WEIGHT_FORMAT {layout!r} is not one of TSPLIB's matrices.")
    given = np.ones((n, n), dtype=bool)
    if triangle:
        given = np.tril(given, 0 if triangle[2] else -1)
        # The columns of one triangle are the rows of the other.
        if (triangle[1] == "UPPER") == (triangle[3] == "ROW"):
            given = given.T
    if len(numbers) != given.sum():
        raise ValueError(
            f"{layout} with the DIMENSION {n} needs {given.sum()} numbers, and not {len(numbers)}."
        )
    matrix = np.zeros((n, n))
    matrix[given] = numbers
    np.fill_diagonal(matrix, 0)
    return matrix + matrix.T if triangle else matrix
