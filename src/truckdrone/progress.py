"""Long steps say how far they are. Nothing is shown unless a caller has supplied bars, as the command line does."""

from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from contextvars import ContextVar
from typing import TypeAlias

# Called with how much is done, out of how much if that is known, and the best value so far if there is one.
Progress: TypeAlias = Callable[[float, float | None, float | None], None]

BARS: ContextVar[Callable[[str], AbstractContextManager[Progress]]] = ContextVar("bars")


def bar(title: str) -> AbstractContextManager[Progress]:
    return BARS.get(lambda _: nullcontext(lambda *_: None))(title)
