"""`dimlearn app`."""

import os
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path
from typing import Annotated

import typer

from ..errors import InputError

# Streamlit gives the .streamlit/config.toml beside this script the last word among config files.
_SCRIPT = Path(__file__).resolve().parents[2] / "app.py"


def start_app(
    port: Annotated[
        int | None,
        typer.Option(
            min=1,
            max=65535,
            envvar="STREAMLIT_SERVER_PORT",
            metavar="N",
            help="Default: the first free one from 8501.",
        ),
    ] = None,
    address: Annotated[
        str,
        typer.Option(
            envvar="STREAMLIT_SERVER_ADDRESS",
            metavar="HOST",
            help="Where to listen. 0.0.0.0 opens the app to the network.",
        ),
    ] = "127.0.0.1",
    headless: Annotated[bool, typer.Option("--headless", help="Do not open a browser.")] = False,
) -> None:
    """Start the web app."""
    if find_spec("streamlit") is None:
        raise InputError("The app needs Streamlit. Install it with: pip install streamlit")
    _check_address(address, port)
    # Without an address to show, Streamlit asks a web service for the machine's external one.
    shown = "localhost" if address in ("0.0.0.0", "::") else address
    # -P keeps modules in the current folder from taking the place of the app's.
    words = [sys.executable, "-P", "-m", "streamlit", "run", str(_SCRIPT)]
    words += [f"--server.address={address}", f"--browser.serverAddress={shown}"]
    words += [f"--server.port={port}"] if port else []
    words += ["--server.headless=true"] if headless else []
    if os.name == "nt":
        raise typer.Exit(subprocess.call(words))
    # Becoming the server lets it receive the signal that stops a container.
    os.execv(sys.executable, words)


def _check_address(address: str, port: int | None) -> None:
    import socket

    family = socket.AF_INET6 if ":" in address else socket.AF_INET
    try:
        socket.create_server((address, port or 0), family=family).close()
    except (OSError, TypeError, UnicodeError) as error:
        place = f"{address}, port {port}" if port else address
        cause = str(getattr(error, "strerror", None) or error).split(" (")[0].lower()
        raise InputError(
            f"The app cannot listen on {place}: {cause}. Choose another --port or --address."
        ) from None
