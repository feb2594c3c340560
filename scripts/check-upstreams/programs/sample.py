"""One server on either Python framework: sample.py sdk|fastmcp TRANSPORT"""
import os
import sys

from mcp.types import ResourceLink
from pydantic import BaseModel

framework, transport = sys.argv[1:]
address = {"host": "127.0.0.1", "port": int(os.environ["PORT"])}
if framework == "sdk":
    from mcp.server.fastmcp import FastMCP, Image

    server, run_options = FastMCP("sample", **address), {}
else:
    from fastmcp import FastMCP
    from fastmcp.utilities.types import Image

    server, run_options = FastMCP("sample"), {**address, "show_banner": False}


class Row(BaseModel):
    town: str
    rain: float
    note: str | None = None


@server.tool()
def add(a: int, b: int | None = None) -> int:
    """Adds."""
    return a + (b or 0)


@server.tool()
def essay(lines: int) -> str:
    """Writes."""
    return 'She said "yes" to it.\n' * lines


@server.tool()
def picture() -> Image:
    """Draws."""
    return Image(data=b"\x89PNG" + bytes(60_000), format="png")


@server.tool()
def fail() -> str:
    """Fails."""
    raise ValueError("Out of stock.")


@server.tool()
def rows() -> list[Row]:
    """Lists."""
    return [Row(town="Tromsø", rain=2.0), Row(town="Ayr", rain=0.5, note="dry\nlater")]


@server.tool()
def nothing() -> None:
    """Does nothing."""


@server.tool()
def link() -> ResourceLink:
    """Links."""
    return ResourceLink(type="resource_link", uri="notes://8", name="note")


@server.tool(name="天気")
def weather() -> dict[str, bool]:
    """Forecasts."""
    return {"sunny": True}


@server.resource("docs://readme")
def readme() -> str:
    return "Hi"


@server.resource("notes://{id}")
def note(id: str) -> str:
    return f"Note {id}"


@server.prompt()
def greet(who: str) -> str:
    """Greets."""
    return f"Greet {who}"


server.run(transport, **run_options)
