"""Reads the examples of a page of the manual, and makes of them one script for bash."""

import re
import shlex
import sys
from typing import NamedTuple

from support import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
FENCE = re.compile(r'^```(\w*)(?: title="(.+?)")?\n(.*?)^```$', re.MULTILINE | re.DOTALL)
# CI does the set-up itself, and the benchmarks take hours.
NOT_RUN = re.compile(r"^(make|pip|python3? -m (venv|pip)|python benchmarks/).*\n", re.MULTILINE)
PRELUDE = f"""
set -eo pipefail
python() {{ {shlex.quote(sys.executable)} "$@"; }}
dask() {{ exec {shlex.quote(sys.executable)} -m dask "$@" > /dev/null 2>&1; }}
# A reader would leave the server running in another terminal, and stop it before starting the next.
tourwright() {{
  # And would see the cluster start before using it.
  [[ "$*" =~ --scheduler.([^ ]+) ]] && python -c "import distributed
distributed.Client('${{BASH_REMATCH[1]}}', timeout=300).wait_for_workers(2)"
  [ "$1" = serve ] || {{ python -m tourwright "$@"; return; }}
  [ -z "$server" ] || {{ kill "$server"; wait "$server" || true; }}
  : > .served
  {shlex.quote(sys.executable)} -m tourwright "$@" --port "$PORT" --planners 0 > .served &
  server=$!
  until grep Serving .served; do kill -0 "$server"; sleep 0.05; done
}}
"""


class Block(NamedTuple):
    language: str
    title: str
    text: str


def blocks(text):
    return [Block(*found) for found in FENCE.findall(text)]


def step(block):
    """What a reader does with the block, as lines of bash. It is empty for one that is only read."""
    if block.title and block.title != "Output":
        return f"printf %s {shlex.quote(block.text)} > {shlex.quote(block.title)}\n"
    if block.language == "python":
        return f"python -c {shlex.quote(block.text)}\n"
    return NOT_RUN.sub("", block.text) if block.language == "sh" else ""


def promised(block):
    """The lines that the block says are printed."""
    if block.title == "Output":
        return [line for line in block.text.splitlines() if line.strip(" …")]
    return re.findall(r"print\(.*\)  # (.+)", block.text) if block.language == "python" else []


def steady(line):
    """Without the times, and the spacing that follows from them."""
    return " ".join(re.sub(r"\d+\.\d+ s\b", "", line).split())
