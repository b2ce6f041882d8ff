"""Publishing an old release again."""

from dataclasses import replace

from premia.config.model import Config
from premia.config.registry import CATALOGUE
from premia.warehouse import read_only, store
from premia.warehouse.home import Home
from premia.warehouse.lock import holding
from premia.warehouse.records import ROLLBACK, Release
from premia.warehouse.versions import Earlier, Origin

from .delivery import deliver
from .snapshots import Loader


def roll_back(home: Home, config: Config, release_id: int) -> tuple[int, list[str]]:
    """Add a release with the contents of an old one; nights leave it be until told to resume.

    Returns its number, and what could not be delivered.
    """
    read_only.require_home(home)
    with holding(home, "rollback"):
        with store.opened(home, CATALOGUE, config.run.limits) as ledger:
            old, last = ledger.release(release_id), ledger.latest()
            Loader(home, ledger, config.run.limits, home.staged, home.work).restore_all(old)
            origins: dict[str, Origin] = dict.fromkeys(last.studies)
            origins |= {name: Earlier(release_id, name) for name in old.studies}
            studies = {name: replace(one, causes=ROLLBACK) for name, one in old.studies.items()}
            withheld = {name for name, one in last.sources.items() if not one.publishes_rows}
            withheld |= {name for name, one in config.sources.items() if not one.publish_rows}
            sources = {
                name: replace(one, publishes_rows=False) if name in withheld else one
                for name, one in old.sources.items()
            }
            new = Release(last.release_id + 1, old.is_simulated, release_id, sources, studies)
            store.commit(ledger, new, origins)
        return new.release_id, deliver(home, config, new, is_behind=True)
