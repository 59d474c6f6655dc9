"""The set-up in docs/server.md, with a real nginx on loopback."""

import json
import re
import shutil
import socket
import ssl
import subprocess

import pytest

from support import ROOT
from support.server import httpx, launched, parsed
from support.waiting import wait_until
from tourwright.examples.town import town_stops

NGINX = shutil.which("nginx") or shutil.which("nginx", path="/usr/sbin")
pytestmark = pytest.mark.skipif(not (NGINX and shutil.which("openssl")), reason="it needs nginx and openssl")
TOKEN, NAME = "a-long-secret", "dispatch.example.org"


def configuration(folder, port, upstream):
    site = re.search(r"```nginx\n(.*?)```", (ROOT / "docs" / "server.md").read_text("utf-8"), re.DOTALL)[1]
    site = site.replace("listen 443", f"listen 127.0.0.1:{port}").replace(":8000", f":{upstream}")
    kinds = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
    spools = "".join(f"{kind}_temp_path {folder}/{kind};" for kind in kinds)
    return (
        f"daemon off; master_process off; pid {folder}/pid; events {{}}\n"
        "http "
        f"{{ access_log {folder}/access.log; {spools}\n{site.replace('/etc/ssl/tourwright', str(folder))} }}"
    )


def test_a_driver_is_served_over_https_and_no_token_reaches_a_log(tmp_path):
    request = f"req -x509 -newkey rsa:2048 -nodes -subj /CN={NAME} -addext subjectAltName=IP:127.0.0.1"
    command = ["openssl", *request.split(), "-keyout", "key.pem", "-out", "certificate.pem"]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
    options = "--token", TOKEN, "--allow-host", NAME, "--log", tmp_path / "requests.log", "--planners", 1
    with launched(tmp_path / "data", *options) as api:
        with socket.create_server(("127.0.0.1", 0)) as free:
            port = free.getsockname()[1]
        (tmp_path / "nginx.conf").write_text(configuration(tmp_path, port, api.base_url.port))
        client = httpx.Client(
            base_url=f"https://127.0.0.1:{port}/api",
            headers={"Host": NAME, "Origin": f"https://{NAME}", "X-Forwarded-For": "192.0.2.7"},
            verify=ssl.create_default_context(cafile=tmp_path / "certificate.pem"),
            trust_env=False,
            timeout=120,
        )
        with subprocess.Popen([NGINX, "-e", "stderr", "-c", tmp_path / "nginx.conf"]) as proxy, client:
            try:
                wait_until(lambda: proxy.poll() is not None or (tmp_path / "pid").exists())
                secret = a_day(client)
            finally:
                proxy.terminate()
    logs = [(tmp_path / name).read_text() for name in ("requests.log", "access.log")]
    assert not any(text in log for text in (secret, TOKEN) for log in logs)
    entries = [json.loads(line) for line in logs[0].splitlines()]
    assert "192.0.2.7" not in logs[0]
    assert [(entry["status"], entry["by_link"]) for entry in entries if "arrive" in entry["path"]] == [
        (200, True)
    ]


def a_day(client):
    assert [client.get(path).status_code for path in ("/health", "/trips")] == [200, 401]
    client.headers["Authorization"] = f"Bearer {TOKEN}"
    assert "JSON" in client.post("/trips", content=bytes(7_000_000)).json()["detail"]
    trip = client.post("/trips", json={"id": "van", "stops": town_stops()}).json()
    secret = client.post("/trips/van/link").json()["token"]
    client.headers["Authorization"] = f"Bearer {secret}"
    with client.stream("GET", "/trips/van/events") as response:
        events = parsed(response.iter_lines())
        assert next(events)["change"]["kind"] == "snapshot"
        client.post("/trips/van/arrive", json={"stop": trip["next_stop"]})
        assert next(events)["done"] == [trip["next_stop"]]
    return secret
