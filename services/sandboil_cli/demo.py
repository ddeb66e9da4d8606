"""What `sandboil serve --demo` does once the service is up."""

from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from sandboil.core.messages import Message
from sandboil_cli import display
from sandboil_cli.client import Client
from sandboil_cli.example_city import example_city
from sandboil_cli.printing import show_summary
from sandboil_workers.settings import Settings

_INPUTS: dict[str, Any] = {"method": ["konno", "jra2017"], "pga_g": [0.15, 0.25, 0.35]}


def run_demo(address: str, settings: Settings) -> None:
    """Screen the made-up city through the queue, and print its summary."""
    key = settings.api_keys[0].split(":", 1)[-1] if settings.api_keys else None
    with TemporaryDirectory() as folder, Client(address, key) as client:
        example_city().write_csv(path := Path(folder, "made-up-city.csv"))
        job_id = client.submit("screening", dataset=client.upload(path), **_INPUTS)
        client.wait(job_id, timeout_s=120)
        out = display.console()
        display.say(out, Message("cli.demo"))
        show_summary(out, client.summary(job_id))
    display.say(out, Message("cli.demo_map", url=f"{address}/dashboard#job={job_id}"))
