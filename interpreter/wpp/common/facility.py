"""What a machine supplies in its own way. `wpp_kernel.browser` has a browser's way for each."""

from dataclasses import dataclass
from typing import Generic, TypeVar

T = TypeVar("T")


@dataclass
class Facility(Generic[T]):
    """`provider` starts as an ordinary computer's. Read it at each use: it may be replaced."""

    provider: T
