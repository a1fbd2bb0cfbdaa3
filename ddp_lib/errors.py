"""The errors that the library raises on purpose."""

from collections.abc import Iterable, Sequence
from importlib import import_module
from types import ModuleType


class DDPError(Exception):
    """Base of the library's errors. The message is written for the user."""


class InputError(DDPError, ValueError):
    """The data or an option is wrong. ``problems`` holds one sentence for each fault."""

    def __init__(self, problems: str | Iterable[str]) -> None:
        self.problems = (problems,) if isinstance(problems, str) else tuple(problems)
        super().__init__("\n".join(self.problems))


class VariantError(InputError):
    """The instance is valid, but not one that this algorithm takes."""


class InputWarning(UserWarning):
    """A file was read, but on an assumption that its owner should know about."""


class NoScheduleError(DDPError):
    """The ILP ended without a schedule. ``lower_bound`` is what it had proved by then."""

    def __init__(self, message: str, lower_bound: int = 0) -> None:
        super().__init__(message)
        self.lower_bound = lower_bound


class MissingExtraError(DDPError, ImportError):
    """A feature needs packages that the base install leaves out."""


def require(module: str, extra: str) -> ModuleType:
    """Import an optional package, or say which extra installs it."""
    try:
        return import_module(module)
    except ModuleNotFoundError as error:
        raise MissingExtraError(
            f"this needs {module}, which comes with the '{extra}' extra. "
            f'In the ddp-lib source folder, run: pip install ".[{extra}]"'
        ) from error


def listing(names: Sequence[str], most: int = 12) -> str:
    """Join names for a message, and count those past ``most``.

    >>> listing(["a", "b", "c"], most=2)
    'a, b and 1 more'
    """
    shown = ", ".join(names[:most])
    return shown if len(names) <= most else f"{shown} and {len(names) - most} more"
