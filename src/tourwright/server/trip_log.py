"""What really happened on a trip, as a table."""

import datetime
from collections.abc import Mapping
from typing import Any

from tourwright.readers.tables.timestamps import zone_named
from tourwright.writers.tables.csv_text import format_csv
from tourwright.writers.tables.itinerary import Columns, free_title
from tourwright.writers.tables.workbook import format_workbook

OWN = ("name", "address", "phone", "notes")  # Of a stop that came without its row of a table.


def format_log(view: Mapping[str, Any], format: str) -> bytes:
    columns = _columns(view)
    if format == "xlsx":
        return format_workbook({"Log": columns})
    rows = ([_as_text(cell) for cell in row] for row in zip(*columns.values(), strict=True))
    return format_csv(list(columns), rows).encode(errors="replace")


def _columns(view: Mapping[str, Any]) -> Columns:
    """Trips that ended under the first release have no plan, reports or dropped stops."""
    stops = {stop["id"]: stop for stop in (*view["stops"], *view.get("dropped", ()))}
    events = _events(view)
    order = list(dict.fromkeys([*view["order"][1:], *stops]))
    order.remove(view["order"][0])
    order += view["order"][:1] * (view.get("end") == view["order"][0])
    order.sort(key=lambda id: min(events.get(id, {}).get("times", [float("inf")])))
    rows = [
        stops[id].get("details") or {key: stops[id][key] for key in OWN if key in stops[id]} for id in order
    ]
    columns: Columns = {title: [row.get(title) for row in rows] for row in rows for title in row}
    if order not in columns.values():
        columns = {free_title("id", columns): order} | columns
    zone = zone_named(view["timezone"]) if view.get("timezone") else None

    def moment(seconds: float | None) -> datetime.datetime | None:
        when = (
            None if seconds is None else datetime.datetime.fromtimestamp(round(view["epoch"] + seconds), zone)
        )
        return when and when.replace(tzinfo=None)

    removed, late = {stop["id"] for stop in view.get("dropped", ())}, view.get("late_by", {})
    waiting = "not visited" if view["status"] == "finished" else "to come"
    added = {
        "outcome": [
            events.get(id, {}).get("outcome", "removed" if id in removed else waiting) for id in order
        ],
        "reason": [events.get(id, {}).get("reason") for id in order],
        "planned_arrival": [moment(view.get("planned", {}).get(id)) for id in order],
        "arrived": [moment(events.get(id, {}).get("arrived")) for id in order],
        "done_or_skipped": [moment(events.get(id, {}).get("ended")) for id in order],
        "minutes_late": [round(late[id] / 60) if id in late and id in view["done"] else None for id in order],
    }
    return columns | {free_title(title, columns): cells for title, cells in added.items()}


def _events(view: Mapping[str, Any]) -> dict[str, dict[str, Any]]:
    """By stop, from the reports and from plain arrivals."""
    reports = view.get("reports", ())
    reported = {report["stop"] for report in reports}
    events: dict[str, dict[str, Any]] = {
        leg["to"]: {"outcome": "done", "arrived": leg["arrival"], "times": [leg["arrival"]]}
        for leg in view["legs"][: len(view["done"])]
        if leg["to"] not in reported
    }
    for report in reports:
        event = events.setdefault(report["stop"], {"times": []})
        event["times"].append(report["time"])
        event["arrived" if report["outcome"] == "arrived" else "ended"] = report["time"]
        event |= {
            "outcome": "done" if report["stop"] == view.get("end") else report["outcome"],
            "reason": report.get("reason"),
        }
        for id in report.get("also", ()):
            reason = f"it comes after {report['stop']}"
            events[id] = {
                "outcome": "skipped",
                "reason": reason,
                "ended": report["time"],
                "times": [report["time"]],
            }
    return events


def _as_text(cell: object) -> object:
    return cell.isoformat(" ") if isinstance(cell, datetime.datetime) else cell
