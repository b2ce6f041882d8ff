"""Windows and macOS, as far as their settings and errors can be put on this machine."""

import errno
import io
import os
import subprocess
import sys
import urllib.request
from pathlib import Path
from unittest import mock

import duckdb
import httpx
import pytest

from premia.cli.main import main
from premia.pipeline.context import explain
from premia.runtime import children, server
from premia.sources.download.proxies import honour_exceptions, proxy_for
from premia.warehouse import runs, staged
from premia.warehouse.clock import now
from support.office import SYSTEM_PROXY
from support.processes import PREMIA, until

GREEK = "β ≥ 1, Łódź"


@pytest.mark.parametrize("sql", ["-", f"SELECT '{GREEK}' AS said"], ids=["piped", "argument"])
def test_input_and_output_are_utf_8_whatever_the_locale(workspace, sql):
    locale = {"PYTHONIOENCODING": "cp1252", "LC_ALL": "C", "PYTHONUTF8": "0"}
    done = subprocess.run(
        [*PREMIA, "query", sql, "--format", "csv"],
        input=f"\ufeffSELECT '{GREEK}' AS said".encode(),
        cwd=workspace.folder,
        env=os.environ | locale,
        capture_output=True,
    )
    assert done.stdout.decode().splitlines() == ["said", f'"{GREEK}"'], done.stderr


def test_input_that_is_not_utf_8_is_refused(workspace, premia, monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO("SELECT 'é'".encode("cp1252"))))
    ran = premia("query", "-")
    assert (ran.status, "not UTF-8" in ran.err) == (2, True)


def test_windows_calls_a_closed_pipe_an_invalid_argument(monkeypatch, capfd):
    closed = OSError(errno.EINVAL, "Invalid argument")
    monkeypatch.setattr("premia.cli.init.run", mock.Mock(side_effect=closed))
    with mock.patch.object(sys, "platform", "win32"), mock.patch.object(os, "dup2"):
        assert main(["init", "--print"]) == 0
    assert capfd.readouterr().err == ""


CHILD = """
import os, stat, time
from premia.runtime.children import end_with_parent

end_with_parent()
print(stat.S_ISFIFO(os.fstat(0).st_mode), flush=True)
time.sleep(60)
"""


def test_a_child_waits_on_no_standard_input_and_still_ends_with_its_parent():
    """NumPy's first import hangs on Windows while a thread reads a piped standard input."""
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", CHILD], start_new_session=True, **pipes) as child:
        is_piped = child.stdout.readline().strip()
        assert child.poll() is None
        child.stdin.close()
        until(lambda: child.poll() is not None, seconds=30)
    assert is_piped == b"False"


def test_on_windows_a_child_is_spared_ctrl_c_and_stopped_with_its_own_children(tmp_path):
    with (
        mock.patch.object(subprocess, "CREATE_NEW_PROCESS_GROUP", 512, create=True),
        mock.patch.object(subprocess, "Popen") as start,
        mock.patch.object(subprocess, "run") as run,
        mock.patch.object(os, "kill", side_effect=AssertionError),
        mock.patch.object(os, "killpg", side_effect=AssertionError, create=True),
        mock.patch.object(sys, "platform", "win32"),
    ):
        start.return_value.pid = 77
        children.Child("runner_process", [], {}, tmp_path / "log").stop(5)
    assert start.call_args.kwargs["creationflags"] == 512
    assert run.call_args.args[0] == ["taskkill", "/F", "/T", "/PID", "77"]
    start.return_value.terminate.assert_not_called()


def denied_once(method):
    sound, denials = getattr(Path, method), [PermissionError(errno.EACCES, "Access is denied")]

    def flaky(*given):
        if denials:
            raise denials.pop()
        return sound(*given)

    return mock.patch.object(Path, method, flaky)


def test_the_last_run_is_written_and_read_though_another_process_has_it_open(workspace):
    later = runs.Outcome("held", runs.last_run(workspace.home)[0].finished_at, now())
    with denied_once("replace"):
        runs.note(workspace.home, later)
    with denied_once("read_bytes"):
        assert runs.last_run(workspace.home)[0] == later


def test_an_old_staged_file_that_is_open_waits_for_a_later_night(workspace):
    with denied_once("unlink"):
        staged.discard_others(workspace.home.staged, [])
    assert len(list(workspace.home.staged.iterdir())) == 1


@pytest.mark.parametrize(
    "error",
    [
        OSError(errno.ENOSPC, "Espace insuffisant sur le disque"),
        duckdb.IOException("Could not write file: There is not enough space on the disk."),
    ],
    ids=["Python", "DuckDB"],
)
def test_a_full_disk_in_windows_words_ends_the_night(workspace, error):
    with pytest.raises(OSError, match=r"disque|disk"):
        explain(error, workspace.home)


@pytest.fixture
def system_proxy(monkeypatch):
    for name in ("getproxies", "proxy_bypass", "getproxies_registry", "proxy_bypass_registry"):
        monkeypatch.setattr(urllib.request, name, None, raising=False)
    exec(SYSTEM_PROXY.format(url="http://proxy.invalid:8080", exceptions=["intranet"]), {})
    for name in ("getproxies", "proxy_bypass"):
        monkeypatch.setattr(f"requests.utils.{name}", getattr(urllib.request, name))
    monkeypatch.setattr("httpx._utils.getproxies", urllib.request.getproxies)


def test_a_system_proxy_and_its_exceptions_outlast_sparing_prefects_server(system_proxy):
    before = dict(os.environ)
    with server.reaching("http://127.0.0.1:4200/api"):
        assert urllib.request.proxy_bypass("127.0.0.1:4200")
        for host in ("intranet", "publisher.invalid"):
            honour_exceptions(host)
        assert proxy_for("https://intranet/") is None
        assert str(proxy_for("https://publisher.invalid/")) == (
            "the proxy at proxy.invalid:8080 (the system's proxy settings)"
        )
    assert dict(os.environ) == before


@pytest.mark.parametrize(
    ("no_proxy", "is_proxied"), [("", True), ("[::1], .corp", True), ("*", False)]
)
def test_the_users_own_exceptions_keep_their_meaning(monkeypatch, no_proxy, is_proxied):
    monkeypatch.setenv("HTTPS_PROXY", "http://proxy.invalid:8080")
    monkeypatch.setenv("NO_PROXY", no_proxy)
    with server.reaching("http://localhost:4200/api"):
        httpx.Client(verify=False).close()
        assert urllib.request.proxy_bypass("localhost:4200")
        assert bool(proxy_for("https://publisher.invalid/")) == is_proxied
