"""Prefect's server on loopback, as a child process. Its arguments are a port and a lifetime."""

import gc
import sys

from .children import end_with_parent


def main(port: str, lifetime: str) -> None:
    end_with_parent()
    # Starting makes many lasting objects, and searching them for garbage again and again is slow.
    gc.set_threshold(50_000)
    import uvicorn
    from prefect.server.api.server import create_app

    app = create_app(ephemeral=lifetime == "temporary")
    uvicorn.run(
        app, host="127.0.0.1", port=int(port), log_level="warning", timeout_graceful_shutdown=3
    )


if __name__ == "__main__":
    main(*sys.argv[1:])
