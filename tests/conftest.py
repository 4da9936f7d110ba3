import gc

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
    gc.set_threshold(50_000)  # the default of 700 spends a fifth of the time of importing on a search for garbage


def pytest_collection_finish():
    """What is loaded by now stays to the end, so the garbage collector need not search it again and again."""
    gc.freeze()
