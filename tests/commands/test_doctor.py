"""`premia doctor`. Every address here is on loopback."""

import json
import shutil
import socket
import tarfile
from dataclasses import replace
from pathlib import Path
from typing import ClassVar

import pytest
from prefect.settings import PREFECT_API_URL, temporary_settings

from premia.config import registry
from premia.sources.base import Source
from support import publisher as faults
from support.inbox import Inbox
from support.office import HOST, Proxy, behind_proxy


@pytest.fixture
def closed_port():
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))
        yield ours.getsockname()[1]


def failures(ran):
    found = dict(line[8:].split(": ", 1) for line in ran.out.splitlines() if line[:6] == "FAILED")
    assert ran.status == int(bool(found)), ran.err
    return found


def state(folder):
    return {path: (path.lstat().st_mtime_ns, path.lstat().st_size) for path in folder.rglob("*")}


def test_the_defaults_pass_through_a_proxy_and_no_home_is_made(
    premia, publisher, tmp_path, monkeypatch
):
    (tmp_path / "premia.toml").write_text(behind_proxy(publisher.toml()))
    with Proxy("ann:hunter2") as proxy:
        monkeypatch.setenv("HTTP_PROXY", proxy.url)
        ran = premia("doctor")
    assert failures(ran) == {}
    assert f"answers through the proxy at {proxy.place} (HTTP_PROXY)" in ran.out
    assert "hunter2" not in ran.out
    assert set(proxy.asked) == {HOST}
    assert publisher.asked("TB3MS.csv")
    assert [path.name for path in tmp_path.iterdir()] == ["premia.toml"]


def test_a_home_is_left_as_it_was(premia, workspace):
    before = state(workspace.folder)
    ran = premia("doctor")
    assert (failures(ran), state(workspace.folder)) == ({}, before)
    assert "has release 1" in ran.out


def test_a_home_from_1_0_0_passes_before_its_first_refresh(premia, tmp_path):
    with tarfile.open(Path(__file__).parents[1] / "promises/homes/1.0.0.tar.xz") as packed:
        packed.extractall(tmp_path, filter="data")
    ran = premia("doctor", "--mirror", "mirror")
    assert failures(ran) == {}
    assert "has release 2" in ran.out


def test_each_publishers_fault_is_named_after_one_request(premia, publisher, tmp_path):
    sources = "".join(f"[sources.{one}]\n" for one in ("cpi", "tb3ms", "sp500", "dexusuk"))
    network = publisher.toml(timeout_seconds=1)
    (tmp_path / "premia.toml").write_text(f"defaults = false\n{sources}{network}")
    publisher.misbehave("CPIAUCNS.csv", faults.status(503), forever=True)
    publisher.misbehave("TB3MS.csv", faults.html())
    publisher.misbehave("SP500.csv", faults.stall())
    # A file that would never finish, and need not.
    publisher.misbehave("DEXUSUK.csv", lambda reply: replace(reply, sent=5000, hangs=True))
    found = failures(premia("doctor"))
    assert found.keys() == {"source cpi", "source tb3ms", "source sp500"}
    assert "503" in found["source cpi"]
    assert "a web page came" in found["source tb3ms"]
    assert "fell silent" in found["source sp500"]
    assert len(publisher.requests) == 4


def test_a_plug_ins_kind_is_tried_with_no_code_of_its_own(premia, publisher, tmp_path, monkeypatch):
    class Vendor(Source):
        kind: ClassVar[str] = "vendor"
        file: str

        def fetch(self, fetcher):
            return [fetcher.download(publisher.url(self.file), self.file)]

        def load(self, files, stage):
            raise AssertionError

    monkeypatch.setitem(registry.SOURCE_KINDS, "vendor", Vendor)
    blocks = [f'[sources.{one}]\nkind = "vendor"\nfile = "{one}.csv"' for one in ("TB3MS", "none")]
    (tmp_path / "premia.toml").write_text("\n".join(["defaults = false", *blocks]))
    assert list(failures(premia("doctor"))) == ["source none"]


@pytest.mark.parametrize(
    ("harm", "subject", "words"),
    [
        (lambda it: (it.folder / "fund.csv").unlink(), "source fund", "no such file"),
        (lambda it: it.home.warehouse.unlink(), "home", "from a backup"),
        (lambda it: it.home.warehouse.write_bytes(b"?" * 9000), "home", "from a backup"),
        (lambda it: it.home.database.write_bytes(b"?" * 9000), "home", "premia refresh"),
        (lambda it: it.configure("[netwrok]"), "configuration", 'Did you mean "network"'),
        (lambda it: it.configure('[alerts]\nurls = ["slak://a"]'), "[alerts] urls, number 1", ""),
    ],
    ids=["file", "no warehouse", "damaged warehouse", "damaged release", "key", "alert"],
)
def test_a_fault_of_the_set_up_is_named_with_its_cure(premia, workspace, harm, subject, words):
    harm(workspace)
    found = failures(premia("doctor"))
    assert list(found) == [subject]
    assert words in found[subject]


def test_a_machine_with_everything_wrong(premia, workspace, closed_port, monkeypatch):
    workspace.configure(f'[postgres]\nhost = "127.0.0.1"\nport = {closed_port}\ndatabase = "x"')
    usage = shutil.disk_usage(workspace.folder)._replace(free=5_000_000)
    monkeypatch.setattr(shutil, "disk_usage", lambda _: usage)
    monkeypatch.setattr("os.access", lambda *_: False)
    monkeypatch.setenv("REQUESTS_CA_BUNDLE", "ofice.pem")
    with temporary_settings({PREFECT_API_URL: f"http://127.0.0.1:{closed_port}/api"}):
        found = failures(premia("doctor"))
    assert list(found) == ["home", "disk", "certificates", "Prefect", "PostgreSQL"]
    assert "has 5 MB free" in found["disk"]
    assert "does not answer" in found["Prefect"]


def test_an_alert_is_sent_only_when_asked_for(premia, workspace):
    with Inbox() as inbox:
        workspace.configure(f"[alerts]\nwebhook = {json.dumps(inbox.address)}")
        assert (failures(premia("doctor")), inbox.received) == ({}, [])
        assert failures(premia("doctor", "--send-alert")) == {}
    assert "only a test" in inbox.received[0]["text"]
