"""The addresses that people open. `server` is the README's command, at the address that it prints and opens."""

from urllib.parse import urlsplit

import pytest
from tornado.httpclient import HTTPClientError

from tests.clients import Client, run


@pytest.mark.parametrize("host", ["127.0.0.1", "localhost"])
def test_the_readmes_server_works_under_both_names_of_this_machine(visit, server, host):
    tab = visit("lai=5", url=server.replace(urlsplit(server).hostname, host))
    assert tab.slide("Sun cosine", 0.3).source("albedo", "marker")["y"][-1] == 0.3


def test_only_the_servers_own_pages_may_connect(server):
    port = urlsplit(server).port

    async def connect(origin, host=f"127.0.0.1:{port}"):
        # With this header, Tornado 6.6 leaves every decision to Bokeh, as older versions do.
        client = await Client().open(server, Origin=origin, Host=host, **{"Sec-Fetch-Site": "cross-site"})
        client.close()

    run(connect(f"http://127.0.0.1:{port}"))
    for foreign in ("http://elsewhere.invalid", f"http://127.0.0.1:{port + 1}", "null"):
        with pytest.raises(HTTPClientError, match="403"):
            run(connect(foreign))
    with pytest.raises(HTTPClientError, match="403"):
        run(connect(f"http://elsewhere.invalid:{port}", host=f"elsewhere.invalid:{port}"))
