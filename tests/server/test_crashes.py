"""The real program is killed while clients write to it. TOURWRIGHT_KILLS sets how often."""

import itertools
import os
import random
import signal
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from support.server import Api, httpx, launched
from support.traces import AVENUE, drive
from support.waiting import wait_until
from tourwright.examples.town import town_stops

KILLS = int(os.environ.get("TOURWRIGHT_KILLS", 5))
MOST_REQUESTS = 2000  # Of one client between two kills.


class Client:
    """Sends one request after another, and after a crash sends the unanswered one again."""

    def __init__(self, number):
        self.number, self.answers = number, 0
        self.trips, self.roads, self.fixes, self.jobs = {}, {}, {}, []
        self._script = self._requests()
        self._request = next(self._script)

    def work(self, url, most=MOST_REQUESTS):
        with Api(url) as api:
            for _ in range(most):
                try:
                    answer = api.call(
                        *self._request, headers={"Idempotency-Key": f"{self.number} {self.answers}"}
                    )
                except httpx.TransportError:
                    return
                self._request = self._script.send(answer)
                self.answers += 1

    def _requests(self):
        road = (str(AVENUE[self.number]), str(AVENUE[self.number + 1]))
        for turn in itertools.count(1):
            trip = yield "/trips", {"stops": town_stops()[:6], "name": f"{self.number} {turn}"}
            id, path = trip["id"], f"/trips/{trip['id']}"
            self.trips[id] = trip
            self.trips[id] = yield f"{path}/stops", town_stops()[6]
            yield (
                "/traffic",
                {"updates": [{"from": road[0], "to": road[1], "seconds": turn + 100 * (turn % 2)}]},
            )
            self.roads[road] = turn
            fixes = {
                "vehicle": f"{self.number} {turn}",
                "fixes": [fix._asdict() for fix in drive(start=time.time() - 900)[:20]],
            }
            assert (yield "/probes", fixes)["accepted"] == 20
            self.fixes = fixes
            self.trips[id] = yield f"{path}/arrive", {"stop": town_stops()[1]["id"]}
            if self.number == 0:
                self.jobs.append((yield "/jobs/solve", {"matrix": [[0, turn], [1, 0]]})["id"])
            self.trips[id] = yield f"{path}/finish", {}

    def check(self, api, ids):
        """Before any retry. The request that was cut off may or may not have been applied."""
        for id in ids:
            told, trip, events = self.trips[id], api.call(f"/trips/{id}"), api.events(f"/trips/{id}/events")
            assert trip["revision"] >= told["revision"]
            assert [event["revision"] for event in events] == list(range(1, len(events) + 1))
            assert events[told["revision"] - 1]["legs"] == told["legs"] or told["revision"] < trip["revision"]
            assert set(trip["done"]) >= set(told["done"])
            assert len(trip["stops"]) >= len(told["stops"])
            assert trip["status"] in (told["status"], "finished")
        given = {
            (s["from"], s["to"]): s["seconds"]
            for s in api.call("/traffic")["streets"]
            if s["source"] == "set"
        }
        for road, turn in self.roads.items():
            assert given[road] in [each + 100 * (each % 2) for each in (turn, turn + 1)]
        if self.fixes:
            assert api.call("/probes", self.fixes)["accepted"] == 0


def test_whatever_was_acknowledged_survives_kill_9_and_nothing_applies_twice(tmp_path):
    clients, chance = [Client(number) for number in range(4)], random.Random(0)
    for _ in range(KILLS):
        with ThreadPoolExecutor(len(clients)) as pool, launched(tmp_path, "--refresh", 0.2) as api:
            for client in clients:
                client.check(api, list(client.trips)[-3:])
            enough = sum(client.answers for client in clients) + chance.randint(8, 40)
            work = [pool.submit(client.work, api.base_url) for client in clients]
            wait_until(lambda: sum(c.answers for c in clients) >= enough or any(w.done() for w in work))  # noqa: B023
        for future in work:
            future.result()
    with launched(tmp_path) as api:
        for client in clients:
            client.work(api.base_url, most=1)
            client.check(api, client.trips)
        events = []
        while page := api.events("/events", events[-1]["number"] if events else 0):
            events += page
        changes = [(event["name"], event["change"]["kind"]) for event in events if "id" in event]
        asked = [change for change in changes if change[1] in ("created", "added", "arrived", "finished")]
        assert len(asked) == len(set(asked))
        assert sum(kind == "created" for _, kind in asked) == sum(len(client.trips) for client in clients)
        for turn, job in list(enumerate(clients[0].jobs, 1))[-50:]:
            assert wait_until(lambda: api.call(f"/jobs/{job}").get("result"))["cost"] == turn + 1  # noqa: B023
    print(f"{sum(client.answers for client in clients)} requests were acknowledged across {KILLS} kills")


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no SIGINT to send")
def test_ctrl_c_ends_the_streams_and_the_server_quietly(tmp_path):
    with launched(tmp_path) as api, api.stream("GET", "/api/events") as response:
        api.process.send_signal(signal.SIGINT)
        assert b"snapshot" in response.read()
        assert api.process.wait(120) in (0, 130)  # 0 where the tests were started with SIGINT ignored.
        assert "Traceback" not in api.process.stderr.read()
