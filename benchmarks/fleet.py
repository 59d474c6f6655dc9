"""A fleet on Porto reports to a live server: how soon plan changes reach it, and whether any is lost."""

import argparse
import http.client
import json
import os
import random
import subprocess
import tempfile
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
from common import PROGRAM, Log, data, print_table, read_csv

STOPS = 30
FIX_SECONDS = 5.0
GPS_NOISE = 5.0  # Metres, along each axis.
SERVICE = 30.0
UPDATE_SECONDS = 10.0  # Between closures, each of a street that some vehicle is about to drive.
RECONNECT_SECONDS = 60.0  # Each stream is dropped about this often, and resumed.
METERS = np.array([111_200.0, 83_700.0])  # In a degree of latitude and of longitude, at Porto.


class Client:
    def __init__(self, port):
        self.port, self.connection = port, http.client.HTTPConnection("127.0.0.1", port, timeout=120)
        self.sent = []  # When each change was sent, and when it was acknowledged.

    def call(self, path, body=None):
        sent, content = time.time(), None if body is None else json.dumps(body)
        self.connection.request(
            "GET" if body is None else "POST", path, content, {"Content-Type": "application/json"}
        )
        response = self.connection.getresponse()
        answer = json.loads(response.read())
        if response.status != 200:
            raise RuntimeError(f"{path}: {response.status} {answer}")
        if body is not None:
            self.sent.append((sent, time.time()))
        return answer

    def events(self, path, after):
        """Each event's number and data, and None at each heartbeat."""
        connection = http.client.HTTPConnection("127.0.0.1", self.port, timeout=120)
        try:
            connection.request("GET", path, headers={"Last-Event-ID": str(after)})
            for line in connection.getresponse():
                if line.startswith(b"id: "):
                    after = int(line[4:])
                elif line.startswith((b"data: ", b":")):
                    yield after, json.loads(line[6:]) if line.startswith(b"data: ") else None
        finally:
            connection.close()

    def sent_at(self, cause):
        """When the request was sent that the server was handling at this time."""
        return next((sent for sent, answered in self.sent if sent <= cause <= answered), cause)


class Vehicle(Client):
    """Drives the streets that it is told to, at a speed of its own."""

    def __init__(self, port, places, seed):
        super().__init__(port)
        self.random = random.Random(seed)
        stops = [
            {"id": at, "lat": lat, "lon": lon, "service": SERVICE} for at, (lat, lon) in enumerate(places)
        ]
        self.plan = self.call("/api/trips", {"stops": stops})
        self.connection.close()
        self.path, self.speed = f"/api/trips/{self.plan['id']}", self.random.uniform(6, 11)
        self.heard, self.done, self.fixes, self.accepted = [], [], 0, 0

    def listen(self, over):
        after = 0
        while not over.is_set():
            until = time.time() + self.random.uniform(0.5, 1.5) * RECONNECT_SECONDS
            for number, event in self.events(f"{self.path}/events", after):
                after = number
                if event is not None:
                    self.heard.append((event["revision"], event["change"], time.time()))
                    self.plan = self.plan if event["change"]["kind"] == "retimed" else event
                if time.time() > until:
                    break

    def drive(self, began, seconds):
        plan, driven, leaves, here = None, 0.0, 0.0, np.array(self.plan["position"])
        for due in np.arange(began + self.random.uniform(0, FIX_SECONDS), began + seconds, FIX_SECONDS):
            time.sleep(max(0, due - time.time()))
            if plan is None or self.plan["revision"] > plan["revision"]:
                plan, driven = self.plan, 0.0
            way = np.array(plan["way"] or [here])
            odometer = np.append(0, np.cumsum(np.linalg.norm(np.diff(way, axis=0) * METERS, axis=1)))
            driven += self.speed * FIX_SECONDS * (due >= leaves)
            here = np.array([np.interp(driven, odometer, axis) for axis in way.T])
            lat, lon = here + [self.random.gauss(0, GPS_NOISE) for _ in METERS] / METERS
            self.accepted += self.call(f"{self.path}/position", {"lat": lat, "lon": lon, "time": due})[
                "accepted"
            ]
            self.fixes += 1
            if driven >= odometer[-1] and due >= leaves and len(plan["remaining"]) > 1:
                self.done.append(plan["next_stop"])
                plan, driven, leaves = (
                    self.call(f"{self.path}/arrive", {"stop": self.done[-1]}),
                    0,
                    due + SERVICE,
                )

    def losses(self):
        """Events that never came or came twice, and acknowledged fixes and arrivals that the server lacks."""
        trip, give_up = self.call(self.path), time.time() + 10
        while self.heard[-1][0] < trip["revision"] and time.time() < give_up:
            time.sleep(0.05)
        revisions = [revision for revision, _, _ in self.heard if revision <= trip["revision"]]
        wrong = revisions != list(range(1, trip["revision"] + 1))
        return wrong + (trip["done"] != self.done) + self.fixes - self.accepted


def close_roads(office, fleet, began, seconds, closed):
    chance = random.Random(0)
    for due in np.arange(began + UPDATE_SECONDS / 2, began + seconds, UPDATE_SECONDS):
        time.sleep(max(0, due - time.time()))
        lines = office.call(f"{chance.choice(fleet).path}/lines")["lines"]
        line = chance.choice(lines[len(lines) // 3 :])
        lat, lon = line[len(line) // 2]
        office.call("/api/traffic", {"updates": [{"lat": lat, "lon": lon, "speed": 0}], "expires_in": closed})


def delays(office, fleet, began):
    """Seconds from each cause to its change of plan's arrival at the client, by kind of cause."""
    traffic = (
        event for _, event in office.events("/api/events?follow=false", 0) if event and "id" not in event
    )
    reasons, found = {event["change"]["time"]: event["change"]["reason"] for event in traffic}, {}
    for vehicle in fleet:
        for _, change, heard in vehicle.heard:
            if change["kind"] == "replanned" and (cause := change["time"]) >= began:
                reason = reasons.get(cause, "a vehicle left its route")
                sender = {"traffic was set": office, "a vehicle left its route": vehicle}.get(reason)
                found.setdefault(reason, []).append(heard - (sender.sent_at(cause) if sender else cause))
    return found | {"all": [delay for some in found.values() for delay in some]}


def usage(server):
    """Resident megabytes, and seconds of processor time, with the planners'."""
    listed = subprocess.check_output(["ps", "-A", "-o", "pid=,ppid=,rss=,time="], text=True)
    own = [row for row in map(str.split, listed.splitlines()) if str(server.pid) in row[:2]]
    seconds = (float(part) * 60**at for row in own for at, part in enumerate(row[3].split(":")[::-1]))
    return sum(int(row[2]) for row in own) * 1024 / 1e6, sum(seconds)


def run(server, vehicles, seconds, closed):
    port, chance, over = int(server.stdout.readline().rpartition(":")[2]), random.Random(0), threading.Event()
    # The stops are where taxis set their passengers down.
    trips = (json.loads(row["polyline_lon_lat"]) for row in read_csv("traffic", "porto_taxi_traces.csv"))
    places = [
        trip[-1][::-1]
        for trip in trips
        if trip and 41.14 < trip[-1][1] < 41.2 and -8.69 < trip[-1][0] < -8.56
    ]
    fleet, office = (
        [Vehicle(port, chance.sample(places, STOPS), seed) for seed in range(vehicles)],
        Client(port),
    )
    for vehicle in fleet:
        threading.Thread(target=vehicle.listen, args=[over], daemon=True).start()
    began, samples, loads, spent = time.time() + 1, [usage(server)], [], time.process_time()
    with ThreadPoolExecutor(vehicles + 1) as pool:
        work = [pool.submit(vehicle.drive, began, seconds) for vehicle in fleet]
        work.append(pool.submit(close_roads, office, fleet, began, seconds, closed))
        for tenth in range(1, 11):
            time.sleep(max(0, began + seconds * tenth / 10 - time.time()))
            samples.append(usage(server))
            loads.append(os.getloadavg()[0])
        for future in work:
            future.result()
    lost = sum(vehicle.losses() for vehicle in fleet)
    over.set()
    rows = [
        (
            reason,
            len(some),
            *np.quantile(some, [0.5, 0.95, 1]).round(3).tolist(),
            100 * np.mean(np.less_equal(some, 1)),
        )
        for reason, some in delays(office, fleet, began).items()
    ]
    print_table(["Cause", "Plan changes", "Median, s", "95%, s", "Most, s", "Within 1 s, %"], rows)
    return {
        "fixes": sum(vehicle.fixes for vehicle in fleet),
        "events": sum(len(vehicle.heard) for vehicle in fleet),
        "lost": lost,
        "megabytes": [round(memory) for memory, _ in samples],
        "server_cores": round((samples[-1][1] - samples[0][1]) / seconds, 2),
        "client_cores": round((time.process_time() - spent) / seconds, 2),
        "machine_load": [round(min(loads), 1), round(max(loads), 1)],
        "delays": rows,
    }


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--vehicles", type=int, default=500)
    parser.add_argument("--seconds", type=float, default=600)
    parser.add_argument("--closed", type=float, default=55, help="the seconds for which each closure lasts")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        command = [*PROGRAM, "serve", "--map", data("maps", "porto.osm.pbf"), "--port", "0", "--data", folder]
        with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
            try:
                facts = Log("fleet").add(**vars(options), **run(server, **vars(options)))
            finally:
                server.terminate()
    print_table(["Figure", "Value"], [(key, facts[key]) for key in facts if key not in ("delays", "version")])


if __name__ == "__main__":
    main()
