"""Servers on loopback for tests, and a small map whose answers can be worked out by hand."""

import contextlib
import json
import subprocess
import threading

import pytest

from support import PROGRAM

httpx = pytest.importorskip("httpx")
pytest.importorskip("fastapi")
pytest.importorskip("routingkit_cch")

# One way round takes 40 s, and the other 60 s.
RING = "from,to,seconds\nA,B,10\nB,C,10\nC,D,10\nD,A,10\nB,A,15\nC,B,15\nD,C,15\nA,D,15\n"
RING_STOPS = [{"id": node, "node": node} for node in "ABCD"]


class Api(httpx.Client):
    def __init__(self, url, **options):
        super().__init__(base_url=url, timeout=120, trust_env=False, verify=False, **options)

    def call(self, path, body=None, status=(200, 202), **options):
        """The JSON of a GET, or of a POST if there is a body."""
        response = self.request("GET" if body is None else "POST", f"/api{path}", json=body, **options)
        assert response.status_code in (status if isinstance(status, tuple) else (status,)), response.text
        return response.json()

    def refusal(self, path, body, status=422, **options):
        return self.call(path, body, status, **options)["detail"]

    def events(self, path, after=0):
        """The stored events after a number, each with its own as "number"."""
        response = self.get(f"/api{path}?follow=false", headers={"Last-Event-ID": str(after)})
        return list(parsed(response.iter_lines()))


def parsed(lines):
    number = None
    for line in lines:
        if line.startswith("id: "):
            number = int(line[4:])
        elif line.startswith("data: "):
            yield json.loads(line[6:]) | {"number": number}


@contextlib.contextmanager
def served(folder, road_map=None, token=None, **timing):
    """A server in this process, which spares the start of an interpreter."""
    import tourwright as tw
    from tourwright.server import client_warnings
    from tourwright.server.access import Access
    from tourwright.server.listening import Server, address_of, listen
    from tourwright.server.service import Service

    with listen("127.0.0.1", 0) as listener, client_warnings.routed(), Api(address_of(listener)) as api:
        api.service, ready = (
            Service(road_map or tw.RoadMap.example(), folder, **{"planners": 1} | timing),
            threading.Event(),
        )
        server = Server(api.service, Access.of("127.0.0.1", token), ready.set)
        thread = threading.Thread(target=server.run, args=[[listener]], daemon=True)
        thread.start()
        try:
            assert ready.wait(120)
            yield api
        finally:
            server.should_exit = True
            thread.join()


@contextlib.contextmanager
def launched(folder, *options, under=()):
    """The real program, run by the command `under`. Its client has it as `process`."""
    command = [*under, *PROGRAM, "serve", "--port", "0", "--data", str(folder), *map(str, options)]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as process:
        try:
            greeting = process.stdout.readline()
            assert "http://127.0.0.1:" in greeting, process.stderr.read()
            with Api(greeting.split()[-1]) as api:
                api.process = process
                yield api
        finally:
            process.kill()


def edge_map(folder, text=RING):
    import tourwright as tw

    (folder / "roads.csv").write_text(text)
    return tw.RoadMap.read(folder / "roads.csv", cache=False)


def road(tail, head, **pace):
    return {"from": tail, "to": head, **pace}


def start(api, stops=RING_STOPS, **options):
    return "/trips/" + api.call("/trips", {"stops": stops, **options})["id"]


def kinds(events):
    return [event["change"]["kind"] for event in events]
