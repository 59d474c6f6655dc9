import base64
import contextlib
import gzip
import json
import signal
import socket
import sys
import tracemalloc

import pytest

import tourwright as tw
from support.server import launched
from tourwright.server.problems import read_upload
from tourwright.server.requests.plans import Upload

posix = pytest.mark.skipif(sys.platform == "win32", reason="it needs ulimit and SIGINT")
STREAM = b"GET /api/events HTTP/1.1\r\nHost: localhost\r\n\r\n"


def sent(api, request):
    client = socket.create_connection(("127.0.0.1", api.base_url.port), timeout=120)
    client.sendall(request)
    return client


@posix
@pytest.mark.parametrize(("limit", "refused"), [("-Sn", False), ("-n", True)])
def test_more_streams_than_open_files_hold_up_no_request(tmp_path, limit, refused):
    import resource

    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    if 0 <= hard < 2000:
        pytest.skip("the clients need 2,000 open files")
    resource.setrlimit(resource.RLIMIT_NOFILE, (max(soft, 2000), hard))
    shell = ["sh", "-c", f'ulimit {limit} 1024; exec "$@"', "sh"]
    with launched(tmp_path, "--planners", 1, under=shell) as api, contextlib.ExitStack() as clients:
        streams = [clients.enter_context(sent(api, STREAM)) for _ in range(1100)]
        statuses = {stream.recv(12)[-3:] for stream in streams}
        assert statuses == ({b"200", b"429"} if refused else {b"200"})
        assert api.call("/trips") == {"trips": []}
        api.process.kill()
        assert len(api.process.stderr.readlines()) <= 2


@posix
def test_stalled_clients_are_hung_up_on_without_a_word(tmp_path):
    half = b"POST /api/trips HTTP/1.1\r\nHost: localhost\r\nContent-Length: 99\r\n\r\n{"
    with launched(tmp_path, "--planners", 1) as api, contextlib.ExitStack() as clients:
        for request in (
            half,
            b"GET /api",
            STREAM,
            STREAM.replace(b"api/events", b"leaflet/leaflet.js") * 200,
        ):
            clients.enter_context(sent(api, request))
        api.call("/health")
        api.process.send_signal(signal.SIGINT)
        assert api.process.wait(120) in (0, 130)
        assert api.process.stderr.readlines()[1:] == []


@pytest.mark.parametrize(
    "content",
    [
        lambda: b"x,y\n" + b"0,0\n" * 15_000_000,
        lambda: b"x,y" + b",a" * 16_000 + b"\n" + b"1,2\n" * 30_000,
        lambda: b"[" + b"[0,0]," * 990_000 + b"[0,0]]",
        lambda: b"<gpx>" + b'<wpt lat="1" lon="2"/>' * 900_000 + b"</gpx>",
        lambda: b"1400000\n" + b"1 2\n" * 1_400_000,
        lambda: json.dumps([{"x": 1, "y": 2, str(key): 1} for key in range(5400)]).encode(),
    ],
    ids=["rows", "columns", "json", "gpx", "numbers", "keys"],
)
def test_a_small_upload_that_holds_too_much_is_refused_before_it_fills_the_memory(content):
    upload = Upload(name="stops", base64=base64.b64encode(gzip.compress(content(), 1)).decode())
    tracemalloc.start()
    try:
        with pytest.raises(tw.InputError, match=r"limit|few in common"):
            read_upload(upload)
        assert tracemalloc.get_traced_memory()[1] < 300e6
    finally:
        tracemalloc.stop()


def test_trailing_commas_in_a_header_make_no_columns():
    content = b"x,y" + b"," * 16_000 + b"\n" + b"".join(b"%d,2\n" % x for x in range(30_000))
    assert len(read_upload(Upload(name="stops.csv", base64=base64.b64encode(content).decode()))) == 30_000
