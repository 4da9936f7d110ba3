import socket
import sys

import psutil
import pytest
from tornado.httpclient import HTTPClientError

from sunfleck_dashboard import launch
from tests.clients import Client, run
from tests.servers import free_port, running


def test_a_classroom_allows_just_this_machines_addresses(monkeypatch):
    monkeypatch.setattr(launch, "local_addresses", lambda: ["192.0.2.7"])
    assert launch.listening(False, 80) == ("127.0.0.1", ["localhost:80", "127.0.0.1:80"])
    assert launch.listening(True, 80) == ("0.0.0.0", ["localhost:80", "127.0.0.1:80", "192.0.2.7:80"])


def test_it_listens_on_loopback_keeps_visitors_apart_and_refuses_other_origins(tmp_path):
    port = free_port()
    url = f"http://127.0.0.1:{port}/"

    async def two_visitors():
        first, second = await Client().open(url, "lai=1"), await Client().open(url)
        await first.set("mu0", 0.3)
        await second.set("soil_albedo", 0.5)
        with pytest.raises(HTTPClientError, match="403"):
            await Client().open(url, Origin="http://elsewhere.invalid")
        return [client.content["sidebar"]["cards"]["canopy"]["values"] for client in (first, second)]

    code = "import sys; from sunfleck_dashboard.launch import main; sys.exit(main())"
    with running([sys.executable, "-c", code, "--port", str(port), "--no-browser"], url, tmp_path / "log") as process:
        listening = {x.laddr.ip for x in psutil.Process(process.pid).net_connections() if x.status == "LISTEN"}
        seen = run(two_visitors())
    assert listening == {"127.0.0.1"}
    assert [(x["lai"], x["mu0"], x["soil_albedo"]) for x in seen] == [(1, 0.3, 0.1), (3, 0.7, 0.5)]


def test_a_busy_port_is_explained(capsys):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert launch.main(["--port", str(taken.getsockname()[1]), "--no-browser"]) == 1
    assert "in use" in capsys.readouterr().err
