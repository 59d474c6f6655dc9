"""Every example of the manual runs as pasted, and prints what its page says."""

import contextlib
import os
import re
import shutil
import signal
import socket
import subprocess

import matplotlib
import pytest

from support import DATA, ROOT
from support.manual import PAGES, PRELUDE, blocks, promised, steady, step
from support.roads import STREET, lat_lon, write_osm
from support.services import NOMINATIM, Source, as_pbf, valhalla
from support.web import serving

TEXTS = {page.relative_to(ROOT).as_posix(): page.read_text(encoding="utf-8") for page in PAGES}
WITH_EXAMPLES = [name for name, text in TEXTS.items() if any(step(block).strip() for block in blocks(text))]
TSPLIB = ("eil51.tsp", "berlin52.tsp")


def write_the_readers_own_files(folder):
    corners = {1: (0, 0), 2: (500, 0), 3: (500, 500), 4: (0, 500), 5: (100, 10)}
    house = {5: {"addr:street": "High Street", "addr:housenumber": "1"}}
    ways = [([1, 2, 3, 4, 1], STREET | {"name": "High Street"})]
    as_pbf(write_osm(folder / "my-area.osm", corners, ways, node_tags=house))
    rows = ["{},{}\n".format(*lat_lon(*point)) for point in ((100, 5), (505, 100), (300, 495))]
    (folder / "my-stops.csv").write_text("".join(["lat,lon\n", *rows]))
    (folder / "my-addresses.csv").write_text("1 High Street\n7 Mill Street, Eastwick\n")


def free_ports(count):
    with contextlib.ExitStack() as held:
        listeners = [held.enter_context(socket.create_server(("127.0.0.1", 0))) for _ in range(count)]
        return [str(listener.getsockname()[1]) for listener in listeners]


def run(script, folder, environment):
    """Gives what it printed. Whatever it leaves running is stopped."""
    with (folder / ".out").open("wb") as out, (folder / ".err").open("wb") as err:
        process = subprocess.Popen(
            ["bash", "-c", script], cwd=folder, env=environment, stdout=out, stderr=err, process_group=0
        )
    try:
        assert process.wait(600) == 0, (folder / ".err").read_text(encoding="utf-8")
    finally:
        with contextlib.suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
    return (folder / ".out").read_text(encoding="utf-8")


@pytest.mark.skipif(
    not all(map(shutil.which, ("bash", "curl", "openssl"))), reason="needs bash, curl and openssl"
)
@pytest.mark.parametrize("page", WITH_EXAMPLES)
def test_the_examples_of_a_page_run_in_order_in_an_empty_folder(page, tmp_path):
    examples = blocks(TEXTS[page])
    script = PRELUDE + "".join(map(step, examples))
    write_the_readers_own_files(tmp_path)
    for name in (name for name in TSPLIB if name in script):
        if not DATA.is_dir():
            pytest.skip("this page has the reader fetch TSPLIB's files, and there is no public data")
        shutil.copy(DATA / "tsplib" / name, tmp_path)
    ports = dict(zip(("8000", "8786", "8787"), free_ports(3), strict=True))
    with (
        serving(valhalla) as router,
        serving(lambda request: request.reply(200, NOMINATIM)) as geocoder,
        serving(Source((tmp_path / "my-area.osm.pbf").read_bytes())) as maps,
    ):
        ours = ports | {
            "http://localhost:5000": router,
            "http://localhost:8080": geocoder,
            "0.0.0.0": "127.0.0.1",
        }
        script = re.sub(rf"\b({'|'.join(map(re.escape, ours))})\b", lambda found: ours[found[0]], script)
        environment = {
            **{name: value for name, value in os.environ.items() if not name.startswith("TOURWRIGHT_")},
            **dict.fromkeys(("XDG_DATA_HOME", "XDG_CACHE_HOME"), str(tmp_path / "home")),
            "TOURWRIGHT_MAP_SOURCE": maps,
            "PORT": ports["8000"],
            "MPLBACKEND": "agg",
            "MPLCONFIGDIR": matplotlib.get_cachedir(),  # Or it would list the fonts again.
            "no_proxy": "127.0.0.1",
        }
        printed = run(script, tmp_path, environment)
    wanted = [steady(line) for block in examples for line in promised(block)]
    lines = set(map(steady, printed.splitlines()))
    assert [line for line in wanted if line not in lines] == [], printed


@pytest.mark.parametrize("page", TEXTS)
def test_no_example_escapes_the_test_or_needs_the_public_data(page):
    examples = blocks(TEXTS[page])
    assert 2 * len(examples) == TEXTS[page].count("```")
    assert {block.language for block in examples} <= {"sh", "python", "csv", "json", "nginx", "text"}
    assert not any("TOURWRIGHT_DATA" in block.text for block in examples)


def test_the_readmes_links_lead_somewhere():
    """The site's build checks those of the other pages."""
    links = re.findall(r"\]\((?!https:)([^)#]+)#?([^)]*)\)", TEXTS["README.md"])
    assert links
    for path, anchor in links:
        assert (ROOT / path).is_file()
        headings = re.findall(r"^#+ (.+)", TEXTS.get(path, ""), re.MULTILINE)
        assert anchor in ["", *("-".join(re.findall(r"\w+", title.lower())) for title in headings)], path
