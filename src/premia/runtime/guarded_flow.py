"""A flow that, called from a user's own program, is looked after as `premia refresh` does it."""

import inspect
from collections.abc import Callable
from typing import Any, ParamSpec, TypeVar

from prefect import Flow

from . import server
from .request import Request
from .run_log import failures_logged

P = ParamSpec("P")
R = TypeVar("R")


class _GuardedFlow(Flow):
    """Prefect calls its server before the flow's first line, so this cannot be done in the flow."""

    def __call__(self, *args: Any, **kwargs: Any) -> Any:  # pyright: ignore[reportIncompatibleMethodOverride]
        given = dict(zip(inspect.signature(self.fn).parameters, args, strict=False)) | kwargs
        request = Request.of(
            given.get("home"), given.get("config"), None, bool(given.get("sample"))
        )
        with failures_logged(request), server.reaching(server.configured_url()):
            return super().__call__(*args, **kwargs)


def guarded_flow(**options: Any) -> Callable[[Callable[P, R]], Flow[P, R]]:
    """Prefect's `flow`, for a function that takes a refresh's arguments."""
    return lambda function: _GuardedFlow(function, **options)
