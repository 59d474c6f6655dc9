import socket

import pytest

from support.server import RING_STOPS, edge_map, served, start
from support.shell import shell
from tourwright.server.limits import LARGEST_BODY

TOKEN = "a-long-secret"


@pytest.fixture
def no_sockets(monkeypatch):
    """Whatever the program decides, it cannot bind."""
    monkeypatch.delenv("TOURWRIGHT_TOKEN", raising=False)
    monkeypatch.setattr(socket, "create_server", lambda *_, **__: pytest.fail("it tried to listen"))


@pytest.mark.parametrize(
    "options",
    [
        ["--host", "0.0.0.0"],
        ["--host", "::"],
        ["--host", ""],
        ["--host", "depot.test"],
        ["--allow-host", "depot.test"],
    ],
)
def test_any_address_but_loopback_requires_a_token(no_sockets, options):
    ran = shell("serve", *options)
    assert (ran.status, "requires a token" in ran.stderr) == (2, True)


def test_a_weak_token_is_refused(no_sockets):
    assert "12 or more" in shell("serve", "--token", "1234").stderr


def test_a_port_in_use_is_a_clear_error(town, tmp_path):
    ran = shell("serve", "--port", town.base_url.port, "--data", tmp_path / "other")
    assert (ran.status, "cannot listen on 127.0.0.1" in ran.stderr) == (2, True)


def test_an_exposed_server_answers_to_addresses_and_its_own_names_only():
    from starlette.datastructures import Headers

    from tourwright.server.access import Access

    access = Access.of("0.0.0.0", TOKEN, ["Depot.test"])

    def status(host, **headers):
        return getattr(
            access.refusal({"path": "/api/trips"}, Headers({"host": host, **headers}), {}.get),
            "status_code",
            200,
        )

    hosts = ["192.0.2.7:8000", "depot.test", "other.test"]
    assert [status(host, authorization=f"Bearer {TOKEN}") for host in hosts] == [200, 200, 403]
    assert status("127.0.0.1") == 401


def test_host_and_origin_are_checked(ring):
    own = f"127.0.0.1:{ring.base_url.port}"
    for headers, status in [
        ({"Host": "localhost:1"}, 200),
        ({"Host": "[::1]:1"}, 200),
        ({"Origin": f"http://{own}"}, 200),
        ({"Host": "other.test"}, 403),
        ({"Host": "localhost.other.test"}, 403),
        ({"Host": "192.0.2.7"}, 403),
        ({"Origin": "http://other.test"}, 403),
        ({"Origin": "http://127.0.0.1:1"}, 403),
        ({"Origin": "null"}, 403),
        ({"Sec-Fetch-Site": "cross-site"}, 403),
    ]:
        ring.call("/trips", {"stops": RING_STOPS}, status, headers=headers)
    assert len(ring.call("/trips")["trips"]) == 3


def test_with_a_token_only_the_page_is_open(tmp_path):
    with served(tmp_path, token=TOKEN) as api:
        paths = ["/", "/page/main.js", "/api/trips", "/api/events", "/openapi.json"]
        assert [api.get(path).status_code for path in paths] == [200, 200, 401, 401, 401]
        api.call("/trips", status=401, headers={"Authorization": f"Bearer {TOKEN}x"})
        api.call("/trips", headers={"Authorization": f"Bearer {TOKEN}"})


def test_a_large_body_is_refused_whether_or_not_it_declares_its_size(ring):
    for content in (bytes(LARGEST_BODY + 1), (bytes(10**6) for _ in range(9))):
        response = ring.post("/api/trips", content=content)
        assert (response.status_code, response.json()["detail"]) == (
            413,
            "the request is past the limit of 8 MB",
        )


@pytest.mark.parametrize("path", ["trips", "traffic", "jobs/solve", "stops", "probes"])
def test_malformed_bodies_are_refused_in_words(ring, path):
    for content in [
        b"",
        b"{",
        b"\xff\xfe\x00",
        b"[" * 100_000,
        b"9" * 10_000,
        b'{"stops": [{"lat": NaN, "lon": 1e999}], "updates": [{"from": "A", "to": "B", "seconds": NaN}]}',
        b'{"\\ud800": 1, "stops": [{"id": "\\ud800", "node": "A"}], "vehicle": "\\ud800"}',
        b'{"stops": [{"id": "\\ud800", "node": "A"}]}',
    ]:
        response = ring.post(f"/api/{path}", content=content, headers={"Content-Type": "application/json"})
        assert response.status_code in (400, 422), content[:50]
        assert isinstance(response.json()["detail"], str)


def test_a_link_reaches_its_own_trip_and_nothing_else(tmp_path):
    with served(tmp_path, edge_map(tmp_path), TOKEN) as api:
        api.headers["Authorization"] = f"Bearer {TOKEN}"
        own, _ = start(api, id="own"), start(api, id="other")
        link = api.call(f"{own}/link", {})
        assert api.call(f"{own}/link", {}) == link
        paths, driver = api.get("/openapi.json").json()["paths"], {"Authorization": f"Bearer {link['token']}"}
        reached = {
            f"{method.upper()} {asked}"
            for path, methods in paths.items()
            for method in methods
            for asked in (path.replace("{id}", id) for id in ("own", "other"))
            if api.request(method, f"{asked}?follow=false", headers=driver).status_code != 403
        }
    assert reached == {
        *("GET /", "GET /api/health", "GET /api/map", "GET /api/map/streets"),
        *(f"GET /api/trips/own{tail}" for tail in ("", "/lines", "/events")),
        *(f"POST /api/trips/own/{tail}" for tail in ("position", "arrive", "reports", "finish")),
    }


def test_a_link_outlives_a_restart_but_not_its_revocation(tmp_path):
    with served(tmp_path, edge_map(tmp_path)) as api:
        trip = start(api)
        driver = {"Authorization": f"Bearer {api.call(f'{trip}/link', {})['token']}"}
    with served(tmp_path, edge_map(tmp_path)) as api:
        with api.stream("GET", f"/api{trip}/events", headers=driver) as stream:
            assert api.delete(f"/api{trip}/link").json() == {"revoked": True}
            api.call(f"{trip}/arrive", {"stop": "B"})
            assert b"arrived" not in stream.read()
        api.call(f"{trip}/link", {})
        assert "revoked" in api.call(trip, status=401, headers=driver)["detail"]
