"""The `tourwright` program: finds the commands, and turns errors into messages and exit statuses."""

import atexit
import gc
import importlib
import os
import pkgutil
import sys
import threading
import warnings
from typing import Annotated

import typer

import tourwright
from tourwright.cli import commands
from tourwright.cli.flags import with_flags
from tourwright.cli.terminal import Exit, explained, printable, warn


def build_app(wanted: str | None = None) -> typer.Typer:
    """Loads only the `wanted` command if there is such a one, to start quickly."""
    app = typer.Typer(
        no_args_is_help=True,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"]},
    )
    app.callback()(_overview)
    names = [module.name for module in pkgutil.iter_modules(commands.__path__)]
    names = [wanted] if wanted in names else names
    modules = {name: importlib.import_module(f"{commands.__name__}.{name}") for name in names}
    for name in sorted(modules, key=lambda name: modules[name].RANK):
        app.command(name)(with_flags(modules[name].command))
    return app


def main() -> None:
    _postpone_garbage_collection()
    warnings.showwarning = lambda message, *_: warn(str(message))
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="replace")
    try:
        build_app(sys.argv[1] if len(sys.argv) > 1 else None)(prog_name="tourwright")
    except KeyboardInterrupt:
        sys.exit(Exit.INTERRUPTED)
    except Exception as error:
        message, status = explained(error)
        if status is Exit.FAULT and os.environ.get("TOURWRIGHT_DEBUG"):
            raise
        advice = ". Set TOURWRIGHT_DEBUG=1 for details to report" * (status is Exit.FAULT)
        print(f"error: {printable(message)}{advice}", file=sys.stderr)
        sys.exit(status)


def _postpone_garbage_collection(seconds: float = 0.5) -> None:
    """Collecting among the imports, and again at exit, would be a fifth of a short run."""
    gc.disable()
    timer = threading.Timer(seconds, gc.enable)
    timer.daemon = True
    timer.start()
    atexit.register(gc.freeze)


def _show_version(asked: bool) -> None:
    if asked:
        print(f"tourwright {tourwright.__version__}")
        raise typer.Exit


def _overview(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """One vehicle, many stops: short tours, profitable tours and fast routes on real roads."""
