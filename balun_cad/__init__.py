"""RF baluns and matching devices, from one TOML spec to checked shop files. Only the names in `__all__` are public."""

from typing import TYPE_CHECKING, Any

from balun_cad.errors import SpecError

if TYPE_CHECKING:
    from balun_cad.pipeline import build, check, design, load

__all__ = ["SpecError", "build", "check", "design", "load"]


def __getattr__(name: str) -> Any:
    """Import the numerics on first use, so that `--help` doesn't wait for them."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from balun_cad import pipeline

    return getattr(pipeline, name)


def __dir__() -> list[str]:
    return __all__
