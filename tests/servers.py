"""A real server on loopback, and a real Chromium, for the browser tests and the benchmarks."""

import os
import re
import shlex
import shutil
import socket
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path
from urllib.request import ProxyHandler, build_opener

import psutil

from tests.support import ROOT

CHROMIUM = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
#: The same engine without a browser's window, whose address bar takes longer to load than the dashboard does.
HEADLESS_SHELL = shutil.which("chromium-headless-shell")
fetch = build_opener(ProxyHandler({})).open


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def wait_for(condition, seconds=90):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.1)


def have_ended(processes):
    def has_ended(process):
        try:
            return process.status() == psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return True

    return all(map(has_ended, processes))


@contextmanager
def running(command, url, log, **options):
    """Start a server, wait until `url` answers, and check that SIGTERM ends all its processes. Options are Popen's."""

    def answers():
        assert process.poll() is None, log.read_text()
        try:
            fetch(url, timeout=60).close()
        except OSError:
            return False
        return True

    with log.open("w") as output:
        process = subprocess.Popen(command, cwd=ROOT, stdout=output, stderr=subprocess.STDOUT, **options)
    try:
        wait_for(answers)
        yield process
    finally:
        family = psutil.Process(process.pid).children(recursive=True) if process.poll() is None else []
        process.terminate()
        process.wait(30)
        wait_for(lambda: have_ended(family), seconds=30)


@contextmanager
def readme_server(log):
    """Run the README's command as written, but on a free port. Yields the address that it opens in a browser."""
    (line,) = re.findall(r"^python3 .*panel serve.*$", (ROOT / "README.md").read_text("utf-8"), re.MULTILINE)
    program, *arguments = shlex.split(line.split("&&")[-1])
    program = Path(sys.executable).parent / program.removeprefix(".venv/bin/")
    opened, browser = log.with_name("opened"), log.with_name("browser")
    browser.write_text(f'#!/bin/sh\necho "$1" > "{opened}"\n')
    browser.chmod(0o755)
    port = free_port()
    command = [program, *arguments, "--port", str(port)]
    with running(command, f"http://127.0.0.1:{port}/", log, env=os.environ | {"BROWSER": str(browser)}):
        wait_for(lambda: opened.exists() and opened.read_text().endswith("\n"))
        address = opened.read_text().strip()
        assert f"running at: {address}" in log.read_text()
        yield address


@contextmanager
def panel_serve(log, app="dashboard", *flags):
    """Yields the app's URL and the server's process."""
    port = free_port()
    url = f"http://localhost:{port}/{str(app).rpartition('/')[2].removesuffix('.py')}"
    where = ["--address", "127.0.0.1", "--port", str(port)]
    with running([sys.executable, "-m", "panel", "serve", str(app), *where, *flags], url, log) as process:
        yield url, process


@contextmanager
def launched(log, *flags, **options):
    """`sunfleck-dashboard` with these flags, but never off loopback. Yields its URL and its process."""
    port = free_port()
    url = f"http://127.0.0.1:{port}/"
    address = "127.0.0.1" if "--classroom" in flags else ""
    code = f"import sys; from sunfleck_dashboard.launch import main; sys.exit(main(_address={address!r}))"
    command = [sys.executable, "-c", code, "--port", str(port), "--no-browser", *flags]
    with running(command, url, log, **options) as process:
        yield url, process


@contextmanager
def chromium(program=CHROMIUM or HEADLESS_SHELL):
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        quiet = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]
        yield playwright.chromium.launch(executable_path=program, args=quiet)
