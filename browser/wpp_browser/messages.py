"""What a kernel says about itself, and how its messages become JSON."""

import json
import platform
from base64 import b64encode
from collections.abc import Iterable, Mapping
from datetime import date
from math import isfinite
from numbers import Integral, Real

from wpp import __version__
from wpp_kernel.shell import BANNER, LANGUAGE_INFO


def kernel_infos() -> dict[str, object]:
    """By language. The build hands them to the page, which answers before any worker has loaded."""
    python = {
        "name": "python",
        "version": platform.python_version(),
        "mimetype": "text/x-python",
        "file_extension": ".py",
        "pygments_lexer": "ipython3",
        "codemirror_mode": {"name": "ipython", "version": 3},
    }
    common = {
        "status": "ok",
        "protocol_version": "5.3",
        "implementation": "wpp",
        "implementation_version": __version__,
        "help_links": [],
    }
    return {
        "wpp": common | {"language_info": LANGUAGE_INFO, "banner": BANNER},
        "python": common | {"language_info": python, "banner": f"Python {python['version']}"},
    }


def as_json(value: object) -> str:
    """What JSON has no form for is sent as ipykernel sends it."""
    try:
        return json.dumps(value, allow_nan=False)
    except (TypeError, ValueError):
        return json.dumps(_plain(value), allow_nan=False)


def _plain(value: object) -> object:
    match value:
        case None | bool() | str():
            return value
        case Integral():
            return int(value)
        case Real():
            return float(value) if isfinite(value) else repr(float(value))
        case bytes() | bytearray() | memoryview():
            return b64encode(value).decode()
        case date():
            return value.isoformat().replace("+00:00", "Z")
        case Mapping():
            return {str(key): _plain(inner) for key, inner in value.items()}
        case Iterable():
            return [_plain(inner) for inner in value]
    raise ValueError(f"a message cannot hold {value!r}, which JSON has no form for")
