"""Bandwidth saved by device caching, device computing and multicast (arXiv 1901.09738)."""

import importlib

TYPE_CHECKING = False
if TYPE_CHECKING:
    from mecdash.public import *  # noqa: F403


def __getattr__(name: str) -> object:
    # Nothing is imported before it is used, so that the command can catch Ctrl-C from its first moment.
    public = importlib.import_module("mecdash.public")
    if name not in ("__all__", *public.__all__):
        raise AttributeError(f"module 'mecdash' has no attribute {name!r}")
    return getattr(public, name)


def __dir__() -> list[str]:
    return importlib.import_module("mecdash.public").__all__
