"""The `unswap` command. Each command imports what it needs only when it runs, so that `--help` is quick."""

import sys
from typing import Annotated

import typer

from unswap.errors import InputError
from unswap_server import VERSION
from unswap_server.cli import remote
from unswap_server.cli.backup import backup, restore
from unswap_server.cli.check import check
from unswap_server.cli.passwords import reset_password
from unswap_server.cli.serve import serve
from unswap_server.cli.simulate import simulate
from unswap_server.cli.track import track
from unswap_server.cli.worker import worker

app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)
app.command()(serve)
app.command()(track)
app.command()(simulate)
app.command()(worker)
app.command()(backup)
app.command()(restore)
app.command()(reset_password)
app.command()(check)
for command in remote.COMMANDS:
    app.command(rich_help_panel="With a running server")(command)


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"unswap {VERSION}")
        raise typer.Exit


@app.callback()
def _unswap(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version and exit.")
    ] = False,
) -> None:
    """Fix identity swaps in multi-object tracking by answering a few same-or-different questions."""


def main() -> None:
    try:
        app(prog_name="unswap")
    except InputError as error:
        sys.exit(f"unswap: {error}")
    except OSError as error:
        sys.exit(f"unswap: {error.filename}: {error.strerror}" if error.filename else f"unswap: {error}")
