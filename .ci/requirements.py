"""Prints the requirements of one extra, or of "build", so that installing them needs no compiling.

With --oldest, each is pinned to its lower bound.
"""

import re
import sys
import tomllib
from pathlib import Path

SETTINGS = tomllib.loads((Path(__file__).resolve().parents[1] / "pyproject.toml").read_text(encoding="utf-8"))


def of_extra(name: str) -> list[str]:
    requirements = []
    for requirement in SETTINGS["project"]["optional-dependencies"][name]:
        if own := re.fullmatch(r"tourwright\[(.+)\]", requirement):
            requirements += [line for extra in own[1].split(",") for line in of_extra(extra.strip())]
        else:
            requirements.append(requirement)
    return requirements


if __name__ == "__main__":
    building = [*SETTINGS["build-system"]["requires"], "cmake", "ninja"]
    wanted = building if sys.argv[1] == "build" else of_extra(sys.argv[1])
    for line in (*SETTINGS["project"]["dependencies"], *wanted):
        print(line.replace(">=", "==") if "--oldest" in sys.argv else line)
