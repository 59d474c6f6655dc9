"""Finds what each column of a stop table is for, by its usual names in English, Portuguese and Spanish."""

import re
import unicodedata
from collections.abc import Mapping, Sequence

import numpy as np

from tourwright.model.cells import is_number
from tourwright.model.errors import InputError
from tourwright.model.hours import mentions_clock
from tourwright.model.ids import Texts
from tourwright.model.table import Table, cell_text
from tourwright.model.values import SECONDS_IN
from tourwright.readers.tables.degrees import split_pair

Roles = dict[str, int]  # From a role to its column.
Choices = Mapping[str, str | int | None]


def _names(text: str) -> tuple[str, ...]:
    return tuple(name.replace("-", " ") for name in text.split())


def _axis_names(axis: str) -> str:
    return "? ?-m ?-km coord-? ?-coord ?coord coord? ?-coordinate coordenada-? pos-? point-? utm-?".replace(
        "?", axis
    )


# The earlier of two names wins.
NAMES = {
    "lat": _names("lat latitude latitud"),
    "lon": _names("lon longitude longitud lng long"),
    "x": _names(_axis_names("x") + " easting"),
    "y": _names(_axis_names("y") + " northing"),
    "z": _names(_axis_names("z")),
    "point": _names(
        "lat-lon lat-lng lat-long latlon latlng latlong latitude-longitude latitud-longitud coordinates "
        "coords coordenadas wkt geometry geom gps location position point localizacao ubicacion"
    ),
    "id": _names("id stop-id identifier identificador id-parada id-paragem"),
    "name": _names("name nome nombre stop-name name-en name-pt name-es"),
    "node": _names("node node-id nodo osmid osm-node"),
    "prize": _names("prize profit reward score premio lucro recompensa beneficio pontuacao puntuacion"),
    "penalty": _names("penalty penalidade penalizacao penalizacion penalidad multa"),
    "required": _names("required mandatory obrigatorio obrigatoria obligatorio obligatoria requerido"),
    "service": tuple(
        f"{name} {unit}".strip()
        for name in _names(
            "service service-time service-duration servico servicio tempo-de-servico tiempo-de-servicio"
        )
        for unit in ("", *SECONDS_IN)
    ),
    "opens": _names(
        "opens opens-at opening opening-time open-time open-from time-window-start window-start tw-start "
        "ready-time earliest earliest-time earliest-arrival not-before abre abertura apertura"
    ),
    "closes": _names(
        "closes closes-at closing closing-time close-time open-until time-window-end window-end tw-end "
        "due-time latest latest-time latest-arrival not-after deadline fecha-as fecho cierra cierre"
    ),
    "hours": _names(
        "hours opening-hours open-hours business-hours delivery-hours time-window time-windows "
        "delivery-window time-slot window windows horario"
    ),
    "after": _names("after comes-after must-follow predecessor predecessors depois-de despues-de"),
}
# These head much else, so they are an opening and a closing only as a pair, and over times.
TIME_PAIRS = (
    *(("from", closes) for closes in ("until", "to", "till")),
    *(("open", "close"), ("start", "end"), ("start time", "end time"), ("time from", "time to")),
    *(("from time", "to time"), ("desde", "hasta"), ("de", "ate"), ("das", "as")),
)
# These also head columns of other things, so they count only where every cell differs.
LIKELY = {
    "id": _names("codigo cod"),
    "name": _names(
        "title label stop place site location city town customer client titulo parada paragem local lugar "
        "cidade ciudad municipio localidade localidad cliente descricao descripcion designacao code address "
        "endereco morada direccion"
    ),
}
RULES = ("opens", "closes", "hours", "after")
YEAR = re.compile(r"[12][0-9]{3}")
PLACINGS = (("lat", "lon"), ("x", "y"), ("point",), ("node",))


def column_key(title: str) -> str:
    """Lower-case words without accents: "Preço_Total (€)" gives "preco total"."""
    title = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z]|ID)", " ", title[:200])
    letters = "".join(c for c in unicodedata.normalize("NFKD", title) if not unicodedata.combining(c))
    return " ".join(re.findall(r"[^\W_]+", letters.casefold()))


def is_stop_header(cells: Sequence[str], choices: Choices | None = None) -> bool:
    keys = [column_key(cell) for cell in cells]
    named = [column_key(name) for name in (choices or {}).values() if isinstance(name, str)]
    if (named := [name for name in named if name and not name.isdigit()]) and set(named) <= set(keys):
        return True
    found = [placing for placing in PLACINGS if all(_matches(role, keys) for role in placing)]
    if not found:
        return False
    # Years may head other columns, but a row with other numbers is data, such as "Long Beach" in "Lat Am".
    return all(len(found[0]) == 2 and YEAR.fullmatch(cell) for cell in cells if is_number(cell))


def find_roles(table: Table, choices: Choices) -> Roles:
    """The roles that the user chose and that the header shows. At most one way to place a stop is kept."""
    roles = {role: _chosen(table, role, name) for role, name in choices.items() if name not in (None, "")}
    chosen = set(roles)
    keys = ["" if at in roles.values() else column_key(title) for at, title in enumerate(table.header or ())]

    def matches(role: str) -> list[int]:
        if role in choices:
            return [roles[role]] if role in chosen else []
        found = _matches(role, keys)
        return [at for at in found if _holds_pairs(table, at)] if role == "point" else found

    placings = [placing for placing in PLACINGS[:3] if chosen & set(placing)] or PLACINGS[:3]
    placing = next((placing for placing in placings if all(map(matches, placing))), ())
    if not placing and (lone := chosen & {"lat", "lon", "x", "y"}):
        raise InputError(f"--columns names {lone.pop()} but not the other coordinate", file=table.file)
    others = (
        "id",
        "name",
        "node",
        "prize",
        "penalty",
        "required",
        "service",
        *RULES,
        *["z"] * ("x" in placing),
    )
    roles = {role: found[0] for role in (*placing, *others) if (found := matches(role))}
    for role in roles.keys() - {"id", "name"}:
        _refuse_rivals(table, role, matches(role))
    if not {"opens", "closes"} & {*roles, *choices}:
        pairs = ([keys.index(name) for name in pair] for pair in TIME_PAIRS if set(pair) <= set(keys))
        if pair := next((pair for pair in pairs if any(_holds_times(table, at) for at in pair)), None):
            roles["opens"], roles["closes"] = pair
    for role, names in LIKELY.items():
        if role not in roles and role not in choices:
            likely = (keys.index(name) for name in names if name in keys)
            usable = (at for at in likely if at not in roles.values() and _all_differ(table, at))
            if (at := next(usable, None)) is not None:
                roles[role] = at
    return roles


def caption_column(table: Table, taken: Sequence[int]) -> int | None:
    """With no column of names, the short text that best tells the stops apart is shown in their place."""
    best, most = None, min(len(table), 1000) * 0.6
    for at, cells in enumerate(table.columns[:50]):
        sample = {cell_text(cell) for cell in cells[:1000] if isinstance(cell, str)}
        words = [
            text for text in sample if 0 < len(text) <= 60 and sum(map(str.isalpha, text)) > len(text) / 2
        ]
        if at not in taken and len(words) > most:
            best, most = at, len(words)
    return best


def _matches(role: str, keys: Sequence[str]) -> list[int]:
    for name in NAMES[role]:
        if name in keys:
            return [at for at, key in enumerate(keys) if key == name]
    if role not in ("lat", "lon"):
        return []
    # As in "Latitude (deg)" or "stop_lat". "Long name" is no longitude if a better word is there.
    other = set(NAMES["lon" if role == "lat" else "lat"])
    short = [(at, words) for at, key in enumerate(keys) if len(words := set(key.split())) <= 4]
    for name in NAMES[role]:
        if found := [at for at, words in short if name in words and not words & other]:
            return found
    return []


def _chosen(table: Table, role: str, name: str | int | None) -> int:
    titles = table.header or ()
    if name in titles:
        return titles.index(name)
    if re.fullmatch(r"[0-9]{1,9}", str(name)) and 1 <= int(str(name)) <= len(table.columns):
        return int(str(name)) - 1
    keys = [column_key(title) for title in titles]
    if column_key(str(name)) in keys:
        return keys.index(column_key(str(name)))
    there = f"the columns are {listed(titles)}" if titles else f"they are numbered 1 to {len(table.columns)}"
    raise InputError(f"there is no column {name!r} for {role}; {there}", file=table.file)


def listed(titles: Sequence[str]) -> str:
    return ", ".join(repr(title[:30]) for title in titles[:12]) + ", …" * (len(titles) > 12)


def _refuse_rivals(table: Table, role: str, columns: list[int]) -> None:
    for rival in columns[1:]:
        if not np.array_equal(table.texts(columns[0]), table.texts(rival)):
            raise InputError(
                f"both {table.title(columns[0])!r} and {table.title(rival)!r} could be {role}; "
                f"choose with --columns {role}={columns[0] + 1} or --columns {role}={rival + 1}",
                file=table.file,
            )


def _holds_pairs(table: Table, column: int) -> bool:
    return any(split_pair(cell)[0] for cell in table.columns[column][:20] if isinstance(cell, str))


def _holds_times(table: Table, column: int) -> bool:
    return mentions_clock(table.columns[column][:1000].tolist())


def _all_differ(table: Table, column: int) -> bool:
    texts = table.texts(column)
    return not (texts == "").any() and not Texts(texts).repeats
