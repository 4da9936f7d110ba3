"""The addresses that people open. `server` is the README's command, at the address that it prints and opens."""

from urllib.parse import urlsplit

import pytest
from tornado.httpclient import HTTPClientError

from tests.clients import Client, run
from tests.servers import launched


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


def check_a_link_survives_a_reload(visit, url):
    tab = visit("lai=5", url=url).slide("Sun cosine", 0.3)
    tab.page.wait_for_function("location.search.includes('mu0=0.3')")
    assert tab.page.url.startswith(f"{url}?")
    tab.page.reload()
    assert (tab.settle().value("Leaf area index"), tab.value("Sun cosine")) == (5, 0.3)


def test_a_trailing_slash_works_under_panel_serve(visit, server):
    check_a_link_survives_a_reload(visit, f"{server}/")


@pytest.fixture(scope="module")
def launcher(tmp_path_factory):
    with launched(tmp_path_factory.mktemp("launcher") / "log", "--classroom") as (url, _):
        yield url


def test_the_launcher_answers_at_its_root_and_with_a_trailing_slash(visit, launcher):
    check_a_link_survives_a_reload(visit, f"{launcher}dashboard/")
    assert visit("lai=2", url=launcher).value("Leaf area index") == 2
