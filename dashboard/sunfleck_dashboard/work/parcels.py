"""A calculation packed for a worker, with the user's own schemes, which the worker has never heard of."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any

import cloudpickle

from sunfleck.schemes import Scheme, register
from sunfleck.schemes.registry import forget_users_schemes
from sunfleck_dashboard.state.schemes import users_schemes


def pack(calculate: Callable[[], Any]) -> bytes:
    parcel = partial(_with_schemes, users_schemes(), calculate)
    try:
        with _sent_whole(users_schemes()):
            return bytes(cloudpickle.dumps(parcel))
    except Exception:  # a scheme's module holds something like a C library, so the worker must import it instead
        return bytes(cloudpickle.dumps(parcel))


@contextmanager
def _sent_whole(schemes: tuple[type[Scheme], ...]) -> Iterator[None]:
    """Send these classes' code and not just their names, since their modules may have been edited and reloaded."""
    importable = [x for x in schemes if getattr(sys.modules.get(x.__module__), x.__name__, None) is x]
    names = {scheme.__module__ for scheme in importable} - cloudpickle.list_registry_pickle_by_value()
    modules = [sys.modules[name] for name in names]
    for module in modules:
        cloudpickle.register_pickle_by_value(module)
    try:
        yield
    finally:
        for module in modules:
            cloudpickle.unregister_pickle_by_value(module)


def _with_schemes(schemes: tuple[type[Scheme], ...], calculate: Callable[[], Any]) -> Any:
    forget_users_schemes()
    for scheme in schemes:
        register(scheme)
    return calculate()
