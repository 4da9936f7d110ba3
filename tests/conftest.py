from hypothesis import settings

from sunfleck.schemes.registry import forget_users_schemes

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")


class FreshRegistry:
    """A plugin and not a fixture, so that it also follows the examples in docstrings and docs."""

    def pytest_runtest_teardown(self):
        forget_users_schemes()


def pytest_addoption(parser):
    parser.addoption("--plugin", action="append", default=[], help="a file of your own schemes, for the shared tests")


def pytest_configure(config):
    config.pluginmanager.register(FreshRegistry())
