"""Checks that a wheel holds every file of the package. An editable install would hide a missing one."""

import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]

with tempfile.TemporaryDirectory() as folder:
    build = ["wheel", "--quiet", "--no-build-isolation", "--no-deps", "--wheel-dir", folder, ROOT]
    subprocess.run([sys.executable, "-m", "pip", "--disable-pip-version-check", *build], check=True)
    with zipfile.ZipFile(next(Path(folder).glob("*.whl"))) as wheel:
        held = wheel.namelist()
files = (path for path in (ROOT / "src" / "tourwright").rglob("*") if path.is_file())
wanted = {path.relative_to(ROOT / "src").as_posix() for path in files if path.suffix != ".pyc"}
if missing := sorted(wanted - set(held)):
    sys.exit("the wheel lacks " + ", ".join(missing))
