import json

from support import tourwright
from tourwright.methods.registry import METHODS


def test_json_lists_every_method_of_every_command():
    entries = json.loads(tourwright("methods", "--json").stdout)["methods"]
    assert [(entry["name"], entry["command"]) for entry in entries] == [
        (row.name, row.job) for row in METHODS
    ]
    assert all(entry["source"] and entry["limit"] for entry in entries)
    generations = next(entry for entry in entries if entry["name"] == "genetic")["parameters"][0]
    assert (generations["name"], generations["type"], generations["default"]) == ("generations", "int", 1000)


def test_the_text_has_every_method():
    text = tourwright("methods").stdout
    assert all(f"  {row.name}: " in text for row in METHODS)


def test_one_method():
    text = tourwright("methods", "blocks").stdout
    assert all(part in text for part in ("Silva 2017", "any size", "group=10"))
    assert "swarm" not in text


def test_an_unknown_method():
    done = tourwright("methods", "block")
    assert done.returncode == 2
    assert "did you mean blocks?" in done.stderr
