import asyncio
import os
import re
import signal
import socket

import psutil
import pytest
from tornado.httpclient import HTTPClientError

from sunfleck_dashboard import launch
from sunfleck_dashboard.serving import dispatch
from tests.clients import Client, run
from tests.servers import fetch, have_ended, launched, wait_for

PLUGIN = """
import sunfleck as sf

@sf.schemes.register
class Mine(sf.schemes.StreamScheme):
    name = "{}"

    def directions(self, canopy):
        return sf.schemes.sectors(0, 0.3, 1)
"""
several_cores = pytest.mark.skipif(dispatch.process_count() == 1, reason="a classroom has one process here")


def connections(process, status):
    return [x for x in process.net_connections() if x.status == status]


@pytest.fixture(scope="module")
def alone(tmp_path_factory):
    """The command with no flags. Its URL and its process."""
    with launched(tmp_path_factory.mktemp("alone") / "log") as (url, process):
        yield url, process
    assert process.returncode == 0


def test_a_classroom_allows_just_this_machines_addresses(monkeypatch):
    monkeypatch.setattr(launch, "local_addresses", lambda: ["192.0.2.7"])
    assert launch.listening(False, 80) == ("127.0.0.1", ["localhost:80", "127.0.0.1:80"])
    assert launch.listening(True, 80) == ("0.0.0.0", ["localhost:80", "127.0.0.1:80", "192.0.2.7:80"])


def test_it_listens_on_loopback_keeps_visitors_apart_and_refuses_other_origins(alone):
    async def two_visitors(url):
        first, second = await Client().open(url, "lai=1"), await Client().open(url)
        await first.set("mu0", 0.3)
        await second.set("soil_albedo", 0.5)
        with pytest.raises(HTTPClientError, match="403"):
            await Client().open(url, Origin="http://elsewhere.invalid")
        return [client.content["sidebar"]["cards"]["canopy"]["values"] for client in (first, second)]

    url, process = alone
    assert {x.laddr.ip for x in connections(psutil.Process(process.pid), "LISTEN")} == {"127.0.0.1"}
    seen = run(two_visitors(url))
    assert [(x["lai"], x["mu0"], x["soil_albedo"]) for x in seen] == [(1, 0.3, 0.1), (3, 0.7, 0.5)]


def test_a_slow_answer_that_comes_while_the_page_is_still_loading_is_not_lost(alone):
    def answered(content):
        return "answer" in content["sheet"]["cards"]

    async def slow_browser(url):
        await (first := Client()).connect(url, "page=papers&papers.figure=qiu-6")
        assert not answered(first.content)
        second = await Client().open(url, "page=papers&papers.figure=qiu-6")
        await second.until(answered)
        await second.set("equations")  # by now the first visitor's answer has come too
        await second.until(lambda content: content["sheet"]["cards"].get("equations") == {"title": ""})
        await first.ready()
        await asyncio.wait_for(first.until(answered), 30)

    url, _ = alone
    run(slow_browser(url))


@pytest.mark.parametrize("flags", [[], ["--classroom"]])
def test_a_busy_port_is_explained(capsys, flags):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = str(taken.getsockname()[1])
        assert launch.main(["--port", port, "--no-browser", *flags], _address="127.0.0.1") == 1
    assert "in use" in capsys.readouterr().err


def test_a_bad_plugin_is_explained(capsys, tmp_path):
    (tmp_path / "mine.py").write_text("x = 1\n1 / 0\n")
    assert launch.main(["--no-browser", "--plugin", str(tmp_path / "mine.py")]) == 1
    assert "mine.py failed at line 2: ZeroDivisionError" in capsys.readouterr().err


def test_a_system_that_cannot_hand_connections_over_has_one_process(monkeypatch):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: {0, 1, 2}, raising=False)
    for can, count in ((True, 3), (False, 1)):
        monkeypatch.setattr(dispatch, "CAN_HAND_OVER", can)
        assert dispatch.process_count() == count


@several_cores
def test_a_class_is_dealt_out_evenly_outlives_a_process_and_stops_at_ctrl_c(tmp_path):
    async def arrive(url, members):
        """Three for each process, one after another, so that pages and websockets alternate."""
        lais = [0.25 * (number + 1) for number in range(3 * len(members))]
        clients = [await Client().open(url, f"lai={lai}") for lai in lais]
        await asyncio.gather(*(client.set("mu0", 0.3) for client in clients))
        assert [client.content["sidebar"]["cards"]["canopy"]["values"]["lai"] for client in clients] == lais
        assert [len(connections(member, "ESTABLISHED")) for member in members] == [3] * len(members)
        for client in clients:
            client.close()

    log = tmp_path / "log"
    with launched(log, "--classroom", start_new_session=True) as (url, process):
        members = psutil.Process(process.pid).children()
        assert len(members) == dispatch.process_count()
        # Each new app has new ids, so pages that repeat theirs have built none.
        pages = [fetch(url).read().decode() for _ in range(2 * len(members) + 1)]
        assert len({re.search(r'data-root-id="(.+?)"', page)[1] for page in pages}) <= len(members)
        run(arrive(url, members))

        members.pop().kill()
        wait_for(lambda: "a serving process ended" in log.read_text())
        run(arrive(url, members))

        os.killpg(process.pid, signal.SIGINT)  # as a terminal does
        assert process.wait(30) == 0
    assert have_ended(members)
    assert "Traceback" not in log.read_text()


@several_cores
def test_a_classroom_has_every_plugin_and_leaves_no_process_when_it_is_killed(tmp_path):
    flags = ["--classroom"]
    for name in ("first", "second"):
        (tmp_path / f"{name}.py").write_text(PLUGIN.format(name))
        flags += ["--plugin", str(tmp_path / f"{name}.py")]

    async def use_both_and_start_slow_work(url):
        for name in ("first", "second"):
            client = await Client().open(url, f"page=sensitivity&sensitivity.view=sobol&scheme={name}")
            assert client.content["sidebar"]["cards"]["canopy"]["values"]["scheme"] == name
        await client.set("sensitivity.run")

    with launched(tmp_path / "log", *flags) as (url, process):
        server = psutil.Process(process.pid)
        run(use_both_and_start_slow_work(url))
        wait_for(lambda: any(member.children() for member in server.children()))
        family = server.children(recursive=True)
        process.kill()
        wait_for(lambda: have_ended(family), seconds=30)
