"""Serving the nightly deployment, as a child process. Its argument is a JSON description."""

import asyncio
import importlib
import json
import sys
from typing import Any

from .children import end_with_parent

_POLL_SECONDS = 3


async def serve(name: str, cron: str, timezone: str, parameters: dict[str, Any], now: bool) -> None:
    from prefect.client.orchestration import get_client
    from prefect.runner import Runner
    from prefect.schedules import Cron
    from prefect.types.entrypoint import EntrypointType

    from premia.flows.refresh import refresh

    from .missed import SCHEDULED

    # One run at a time, and none early: a run is known to be covered by when it began.
    runner = Runner(name, query_seconds=_POLL_SECONDS, prefetch_seconds=0, limit=1)
    deployment = await refresh.ato_deployment(
        name,
        schedule=Cron(cron, timezone=timezone),
        parameters=parameters,
        paused=False,
        entrypoint_type=EntrypointType.MODULE_PATH,
    )
    deployment_id = await runner.aadd_deployment(deployment)
    if now:
        async with get_client() as client:
            await client.create_flow_run_from_deployment(deployment_id, tags=[SCHEDULED])
    await runner.start()


if __name__ == "__main__":
    # Loaded before any thread reads a pipe, which on Windows can hang NumPy's first import.
    importlib.import_module("numpy")
    end_with_parent()
    asyncio.run(serve(**json.loads(sys.argv[1])))
