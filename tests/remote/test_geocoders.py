"""`--geocoder`, against servers on loopback."""

from types import SimpleNamespace
from urllib.parse import parse_qs, urlsplit

import pytest

import tourwright as tw
from support.services import NOMINATIM
from support.shell import shell
from support.web import serving
from tourwright.api.locate import Locator
from tourwright.remote import geocoders

pytest.importorskip("routingkit_cch")

FARM = "7 Mill Street, Eastwick"
PHOTON = {
    "features": [
        {
            "geometry": {"coordinates": [-19.97, 0.01]},
            "properties": {
                "housenumber": "7",
                "street": "Mill Street",
                "city": "Eastwick",
                "osm_key": "building",
            },
        }
    ]
}


@pytest.fixture(autouse=True)
def _own_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("TOURWRIGHT_CACHE", str(tmp_path))


def service(path, content, asked, status=200):
    def answer(request):
        address = urlsplit(request.path)
        if address.path != path:
            return request.reply(404, b"")
        asked.append(parse_qs(address.query)["q"][0])
        request.reply(status if request.headers["User-Agent"].startswith("tourwright/") else 403, content)

    return serving(answer)


@pytest.mark.parametrize(("path", "content"), [("/search", NOMINATIM), ("/api", PHOTON)])
@pytest.mark.parametrize("with_path", [False, True])
def test_only_what_the_map_does_not_settle_is_sent_and_only_once(path, content, with_path):
    with service(path, content, asked := []) as url:
        for _ in range(2):
            located = tw.locate(
                ["Museum", FARM, FARM, ""], tw.RoadMap.example(), geocoder=url + path * with_path
            )
            assert [match.match for match in located.matches] == ["exact", "exact", "exact", "none"]
            assert located.matches[1].best[1:3] == (0.01, -19.97)
        Locator(tw.RoadMap.example(), url).search("Nowhere")
    assert asked == [FARM] and "OpenStreetMap contributors" in located.summary()


@pytest.mark.parametrize(
    ("path", "content", "text", "grade"),
    [
        ("/api", PHOTON, "9 Mill Street, Eastwick", "street"),
        ("/api", PHOTON, "7 Mill Street, Westwick Parva", "none"),
        ("/api", PHOTON, "7 Church Road, Eastwick", "none"),
        ("/search", NOMINATIM, "7 Rue du Moulin, Eastwick", "near"),
        ("/search", [], FARM, "none"),
    ],
)
def test_its_answer_is_held_against_the_address(path, content, text, grade):
    with service(path, content, []) as url:
        (match,) = tw.locate([text], geocoder=url).matches
    assert match.match == grade and "geocoder" in match.why


def test_a_round_takes_its_answers(tmp_path):
    (stops := tmp_path / "stops.csv").write_text(f"Museum\n{FARM}\n")
    with service("/search", NOMINATIM, []) as url:
        assert tw.route(stops, tw.RoadMap.example(), geocoder=url).ids == ["Museum", FARM]
        assert shell("solve", stops, "--geocoder", url, "--json").json["order"] == ["Museum", FARM]


@pytest.mark.parametrize(
    ("status", "content", "message"),
    [
        (429, b"", "429"),
        (200, b"<html>", "something other"),
        (200, [{"lat": "91", "lon": "0"}], "something other"),
    ],
)
def test_a_refusal_or_nonsense_ends_the_asking(status, content, message):
    with service("/search", content, asked := [], status) as url, pytest.raises(tw.InputError, match=message):
        tw.locate([FARM, "Elsewhere 2"], geocoder=url)
    assert len(asked) == 1


def test_a_public_server_gets_one_request_a_second_and_no_bulk(monkeypatch):
    clock, times = [1e9], []
    timer = SimpleNamespace(
        monotonic=lambda: clock[-1], sleep=lambda pause: clock.append(clock[-1] + pause), time=float
    )
    monkeypatch.setattr(geocoders, "time", timer)
    monkeypatch.setattr(geocoders, "is_public", lambda _: True)
    monkeypatch.setattr(geocoders.Geocoder, "_answered", 0)
    with serving(lambda request: (times.append(clock[-1] - 1e9), request.reply(200, []))) as url:
        tw.locate(["A 1", "B 2"], geocoder=url)
        tw.locate(["C 3"], geocoder=url)
        with pytest.raises(tw.InputError, match="past the limit"):
            tw.locate([f"Road {number}" for number in range(400)], geocoder=url)
    assert times == [0, 1, 2]


def test_which_hosts_are_public():
    assert geocoders.is_public("geocoder.example.org")
    assert not any(map(geocoders.is_public, ("localhost", "127.0.0.1", "::1", "192.168.1.9", "geo.internal")))
