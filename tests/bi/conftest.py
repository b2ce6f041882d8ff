import datetime as dt

import pytest

from premia.warehouse import ledger


@pytest.fixture(scope="session")
def second_night(first_night, tmp_path_factory):
    """Release 2 of the first night's home: the market gains a month, and May 1998 is revised."""
    workspace = first_night.copy_to(tmp_path_factory.mktemp("second-night"))
    workspace.write_market(months=121, revised=True)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(ledger, "now", lambda: dt.datetime(2200, 1, 10, 6))
        assert workspace.refresh().release_id == 2
    return workspace
