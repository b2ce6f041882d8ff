"""One source fetched, loaded and checked, with what it staged kept for a test to look at."""

from dataclasses import dataclass

from premia.core.dataset import Dataset
from premia.core.errors import InputError
from premia.sources.checks import expectations
from premia.sources.fetch import Fetcher
from support.staging import empty_stage


@dataclass
class Staged:
    dataset: Dataset
    warnings: dict

    def rows(self, query):
        return self.dataset.connection.execute(query).fetchall()

    @property
    def values(self):
        return {one.name: one.values.tolist() for one in self.dataset.series}


def staged(source, folder=None, previous=None, **fetching):
    stage = empty_stage(previous=previous and previous.dataset)
    source.fill(source.fetch(Fetcher(folder, **fetching)), stage)
    failed = [check for one in expectations(stage) if not (check := one.judge()).passed]
    if blocking := [check.detail for check in failed if check.blocks]:
        raise InputError(blocking[0])
    return Staged(stage.dataset(), {check.name: check.detail for check in failed})
