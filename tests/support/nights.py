"""Loading one source as a night would, and time that passes without waiting."""

from dataclasses import dataclass, field
from pathlib import Path

from premia.core.dataset import Dataset
from premia.sources.checks import expectations
from premia.sources.fetch import Fetcher

from .staging import empty_stage


@dataclass
class Night:
    """`errors` and `warnings` hold the details of the failed checks, by name."""

    dataset: Dataset
    errors: dict
    warnings: dict

    def __getitem__(self, name):
        return next(one for one in self.dataset.series if one.name == name)


def judged(stage):
    failed = [check for one in expectations(stage) if not (check := one.judge()).passed]
    return Night(
        stage.dataset(),
        {check.name: check.detail for check in failed if check.blocks},
        {check.name: check.detail for check in failed if not check.blocks},
    )


def night(source, fetcher=None, *, name="test", previous=None, inputs=None, mirror=None):
    stage = empty_stage(name, previous=previous and previous.dataset, inputs=inputs)
    source.fill(source.fetch(fetcher or Fetcher(Path("unused"), mirror=mirror)), stage)
    return judged(stage)


@dataclass(eq=False)
class Time:
    """Moves on by `tick` at each look, and by the length of each sleep."""

    tick: float = 0.0
    now: float = 0.0
    waits: list = field(default_factory=list)

    def clock(self):
        self.now += self.tick
        return self.now

    def sleep(self, seconds):
        self.waits.append(seconds)
        self.now += seconds

    def fetcher(self, folder, network, **more):
        return Fetcher(folder, network, clock=self.clock, sleep=self.sleep, **more)
