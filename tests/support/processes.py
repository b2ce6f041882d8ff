"""Running the command and its schedule as processes of their own."""

import json
import os
import socket
import subprocess
import sys
import time
from contextlib import suppress

import psutil
import requests

from .postgres import free_port

PREMIA = [sys.executable, "-m", "premia.cli"]


def until(condition, seconds=240):
    deadline = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.1)
    return found


def is_listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def is_alive(process):
    with suppress(psutil.NoSuchProcess):
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    return False


def surroundings(folder, **more):
    return os.environ | {"PREFECT_HOME": str(folder / "prefect-profile")} | more


def read(url, kind, **filters):
    reply = requests.post(f"{url}/{kind}/filter", json=filters, timeout=60)
    reply.raise_for_status()
    return reply.json()


class Scheduled:
    def __init__(self, workspace):
        self.workspace, self.port = workspace, free_port()
        self.url = f"http://127.0.0.1:{self.port}/api"
        self.log, self.process = workspace.folder / "schedule.txt", None

    def start(self, cron, **variables):
        with self.log.open("w") as output:
            self.process = subprocess.Popen(
                [*PREMIA, "schedule", "--cron", cron, "--port", str(self.port)],
                cwd=self.workspace.folder,
                env=surroundings(self.workspace.folder, **variables),
                stderr=output,
            )
        self.until(lambda: is_listening(self.port) and read(self.url, "deployments"))

    def until(self, condition):
        def checked():
            assert self.process.poll() is None, self.log.read_text()
            return condition()

        return until(checked)

    def start_a_run(self):
        [deployment] = read(self.url, "deployments")
        address = f"{self.url}/deployments/{deployment['id']}/create_flow_run"
        requests.post(address, json={}, timeout=60).raise_for_status()

    def completed(self):
        return read(self.url, "flow_runs", flow_runs={"state": {"type": {"any_": ["COMPLETED"]}}})

    def tasks(self, including):
        names = {task["name"] for task in read(self.url, "task_runs")}
        return names if including in names else None

    def stop(self):
        self.process.terminate()
        return self.process.wait(90)


def journal(workspace):
    lines = (workspace.home.logs / "runs.jsonl").read_text().splitlines()
    return [json.loads(line) for line in lines]
