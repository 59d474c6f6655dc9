"""Reads the values of a stop table, and says what is wrong with each row that fails."""

import math
import re
from collections.abc import Callable, Mapping

import numpy as np

from tourwright.model.arrays import Flags, Floats, Integers
from tourwright.model.cells import parse_number, parse_numbers
from tourwright.model.errors import InputError
from tourwright.model.ids import Texts
from tourwright.model.limits import LARGEST_NUMBER
from tourwright.model.table import BadRow, Table, as_texts, cell_text
from tourwright.model.values import SECONDS_IN, parse_duration
from tourwright.model.words import WORDS, column_key
from tourwright.readers.options import ReadOptions
from tourwright.readers.source import warn
from tourwright.readers.systems import system_name, to_degrees
from tourwright.readers.tables.angles import read_angles
from tourwright.readers.tables.columns import Roles, Unread, split_unit
from tourwright.readers.tables.degrees import axis_of

NOT_GIVEN = ("", "-", "na", "n/a", "nan", "null", "none")
AXIS_NAMES = {"lat": "latitude", "lon": "longitude"}
DURATIONS = "a number of seconds, H:MM:SS, or the like of 5 min"
BRIEF = 90  # Seconds. A column of no longer service times is likelier to hold minutes.
TOTAL = re.compile(r"(grand )?total|s[uo]ma?\b", re.I)


class RowReader:
    """Reads a column at a time, and notes the rows that fail."""

    def __init__(
        self, table: Table, roles: Roles, known_faults: Mapping[int, str], options: ReadOptions
    ) -> None:
        self.table, self.roles, self.options = table, roles, options
        self.unread: Unread = {}
        self.words: dict[str, str] = {}  # From what was read, to the words for its columns.
        self.faults: list[tuple[Flags, Callable[[int], str]]] = []
        self.bad = np.zeros(len(table), dtype=bool)
        self.found_more = False  # Than the known faults, and what follows from them.
        self.fail(np.isin(np.arange(len(table)), list(known_faults)), known_faults.__getitem__, news=False)
        self.fail(
            table.widths > len(table.columns), lambda _: "a delimiter inside a cell may lack its quotes"
        )

    def points(self) -> Floats | None:
        table, roles, system = self.table, self.roles, self.options.crs
        if "x" in roles:
            axes = [axis for axis in "xy" if axis in roles]
            axes += ["z"] * ("z" in roles and system is None and bool((table.texts(roles["z"]) != "").any()))
            points = self._without_total(np.column_stack([self._coordinate(axis) for axis in axes]))
            self.words["plane points"] = " and ".join(repr(table.title(roles[axis])) for axis in axes)
            if system is None:
                return points
            points = to_degrees(points, system, table.file)
            self.fail(
                ~np.all(np.abs(points) <= (90, 360), axis=1),
                lambda _: "x and y are not on the Earth in that coordinate system",
            )
            self.words["degrees"] = f"{self.words.pop('plane points')} in {system_name(system)}"
            return points
        if system is not None:
            raise InputError(
                "--crs is for x and y; name their columns with --columns x=NAME,y=NAME", file=table.file
            )
        if roles.keys() & {"lat", "point"}:
            lat, lon, self.words["degrees"] = read_angles(table, roles, self.options)
        else:
            if "node" in roles:
                self.fail(table.texts(roles["node"]) == "", lambda _: "the node is missing")
            return None
        self._check_angles("lat", lat, 90)
        self._check_angles("lon", lon, 360)
        return self._without_total(np.column_stack([lat, lon]))

    def optional(self, role: str) -> Floats | None:
        """Blank means 0 or no, but for a prize past the first row, which is usually the depot's.

        A column with none of the right values is about something else.
        """
        at, title = self.roles[role], self.table.title(self.roles[role])
        if role == "required":
            truth = dict.fromkeys(WORDS["yes"], 1.0) | dict.fromkeys(WORDS["no"], 0.0)
            texts = self.table.texts(at).tolist()
            known = {text: truth.get(column_key(text), parse_number(text)) for text in set(texts)}
            values = np.array([known[text] for text in texts])
            values[~np.isin(values, (0, 1))] = math.nan
        else:
            values = parse_numbers(self.table.columns[at], self.table.decimal)
        self.words[role] = repr(title)
        if role == "service" and (values > 0).any():
            values *= self._service_unit(title, float(values.max(where=values > 0, initial=0)))
        blank = np.zeros(len(values), dtype=bool)
        for row in np.flatnonzero(np.isnan(values)).tolist():
            text = cell_text(self.table.columns[at][row])
            blank[row] = text.lower() in NOT_GIVEN
            if role == "service":
                values[row] = parse_duration(text)
        if np.isnan(values).all() and not blank.all() and role not in (self.options.columns or ()):
            advice = f"; a service time is {DURATIONS}" * (role == "service")
            if role not in self.options.unused:
                warn(self.table.file, f"{title!r} holds text, so it is only carried along{advice}")
            del self.words[role]
            return None
        values[blank] = 0
        wanted = {"required": "yes or no", "service": DURATIONS}.get(role, "a finite number")
        wrong = ~(np.abs(values) <= LARGEST_NUMBER) | ((values < 0) & (role == "service"))
        if self.options.skip_bad_rows and role not in self.options.unused:
            self.fail(wrong, lambda row: self._not_a(role, role, row, wanted))
        elif wrong.any():
            row = int(wrong.argmax())
            self.unread.setdefault(
                role, self._refusal(row, self._not_a(role, role, row, wanted), int(wrong.sum()))
            )
        values[wrong] = 0 if role == "required" else math.nan
        if role == "prize":
            values[1:][blank[1:]] = math.nan  # Only choosing stops needs it, and that reports it as missing.
        return values

    def _service_unit(self, title: str, longest: float) -> int:
        """In seconds."""
        given = self.options.service_unit
        seconds = SECONDS_IN[given] if given else split_unit(column_key(title))[1]
        typed = self.table.counted_in == "line" and "x" not in self.roles
        brief = BRIEF / 2 if title == "service" else BRIEF  # That title is known to mean seconds.
        if seconds is None and typed and longest <= brief and "service" not in self.options.unused:
            warn(
                self.table.file,
                f"{title!r} was read as seconds, and none is over {longest:g}; "
                "if they are minutes, which is likelier, give --service-unit min",
            )
        self.words["service"] += " in " + {1: "seconds", 60: "minutes", 3600: "hours"}[seconds or 1]
        return seconds or 1

    def _refusal(self, row: int, cause: str, count: int) -> InputError:
        others = f"it and {count - 1:,} more" if count > 1 else "it"
        return self.table.error(row, f"{cause}; --skip-bad-rows goes on without {others}")

    def check_ids(self) -> None:
        if "id" not in self.roles:
            return
        ids, table = Texts(self.table.texts(self.roles["id"])), self.table
        repeats = {row: first for row, first in ids.repeats.items() if ids[row] and not self.bad[first]}
        self.fail(
            np.isin(np.arange(len(table)), list(repeats)),
            lambda row: (
                f"the id {ids[row][:40]!r} repeats {table.counted_in} {table.lines[repeats[row]]} "
                "(--columns id= ignores the ids)"
            ),
        )

    def check_short_rows(self) -> None:
        """Some programs leave off a row's last blank cells. A cell lost further left shifts the others."""
        table = self.table
        short = (table.widths < len(table.columns)) & ~self.bad
        if short.any() and "name" in self.roles:
            numbered = parse_numbers(table.texts(self.roles["name"])) % 1 > 0
            if not numbered[table.widths == len(table.columns)].any():
                self.fail(short & numbered, lambda _: "a number stands where the name should be")
        if (short := short & ~self.bad).any():
            message = (
                f"cells are missing from {short.sum():,} of the rows, and were taken to be blank last ones"
            )
            warn(table.file, message, int(table.lines[short.argmax()]))

    def good_rows(self, skip: bool) -> tuple[Integers, tuple[BadRow, ...]]:
        table, bad = self.table, np.flatnonzero(self.bad).tolist()
        if len(bad) == len(table):
            raise table.error(0, self._cause(0) + ". No other row can be used either" * (len(bad) > 1))
        if bad and not skip:
            raise self._refusal(bad[0], self._cause(bad[0]), len(bad))
        joint = table.delimiter or ","
        return np.flatnonzero(~self.bad), tuple(
            BadRow(
                int(table.lines[row]),
                self._cause(row),
                joint.join(table.row(row)[: table.widths[row]])[:200],
                table.counted_in,
            )
            for row in bad
        )

    def _without_total(self, points: Floats) -> Floats:
        """A spreadsheet's row of sums would pass for one more stop."""
        labelled = any(TOTAL.match(cell) for cell in self.table.row(-1))
        if labelled and np.allclose(points[-1], np.nansum(points[:-1], axis=0), rtol=1e-3):
            self.fail(np.arange(len(points)) == len(points) - 1, lambda _: "this row is a total, not a stop")
        return points

    def _coordinate(self, axis: str) -> Floats:
        values = parse_numbers(self.table.columns[self.roles[axis]], self.table.decimal)
        self.fail(
            ~(np.abs(values) <= LARGEST_NUMBER), lambda row: self._not_a(axis, axis, row, "a finite number")
        )
        return values

    def _check_angles(self, axis: str, values: Floats, most: int) -> None:
        role = axis if axis in self.roles else "point"

        def cause(row: int) -> str:
            swapped = axis_of(self.table.columns[self.roles[role]][row]) not in (None, axis)
            wanted = "a number of degrees" if math.isnan(values[row]) else f"within ±{min(most, 180)}"
            advice = " (are latitude and longitude swapped? --columns lat=NAME,lon=NAME sets them)"
            suspect = swapped or (axis == "lat" and 90 < abs(values[row]) <= 180)
            if abs(values[row]) > 1000 and role == axis:
                advice, suspect = (
                    " (projected coordinates need --columns x=NAME,y=NAME, and --crs for degrees)",
                    True,
                )
            elif role == "point":
                advice = " (if the longitude is first, give --lon-first)"
            return self._not_a(role, AXIS_NAMES[axis], row, wanted) + (advice if suspect else "")

        self.fail(~(np.abs(values) <= most), cause)

    def _not_a(self, role: str, what: str, row: int, wanted: str) -> str:
        text = as_texts(self.table.columns[self.roles[role]][row : row + 1])[0]
        return f"the {what} {text[:40]!r} is not {wanted}" if text else f"the {what} is missing"

    def fail(self, rows: Flags, cause: Callable[[int], str], *, news: bool = True) -> None:
        if rows.any():
            self.found_more |= news and bool((rows & ~self.bad).any())
            self.faults.append((rows, cause))
            self.bad |= rows

    def _cause(self, row: int) -> str:
        cause = next(cause(row) for rows, cause in self.faults if rows[row])
        width, wanted = self.table.widths[row], len(self.table.columns)
        if width == wanted:
            return cause
        return f"the row has {width} cell{'s' * (int(width) != 1)}, not {wanted}: {cause}"
