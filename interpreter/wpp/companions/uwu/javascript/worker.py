"""The helper process of `process`: requests come in as lines of JSON, and answers go out so."""

import json
import os
import queue
import sys
import threading
from pathlib import Path

import quickjs

_STACK_BYTES = 128 * 2**20


def _send(line: str) -> None:
    sys.stdout.buffer.write(b"\x1e" + line.encode("utf-8", "replace") + b"\n")
    sys.stdout.buffer.flush()


def _serve(requests: "queue.SimpleQueue[str]", memory_bytes: int) -> None:
    try:
        context = quickjs.Context()
        context.set_max_stack_size(_STACK_BYTES // 2)
        context.add_callable("$send", _send)
        for name in ("console.js", "runtime.js"):
            context.eval(Path(__file__).with_name(name).read_text(encoding="utf-8"))
        run = context.get("$run")
        while True:
            request = requests.get()
            context.set_memory_limit(context.memory()["malloc_size"] + memory_bytes)
            try:
                _send(run(request))
            except (quickjs.JSException, MemoryError):  # it had no memory left even to say so
                _send(json.dumps({"error": "InternalError: out of memory", "fatal": True}))
    except BaseException as problem:
        print(f"{type(problem).__name__}: {problem}", file=sys.stderr, flush=True)
    finally:
        os._exit(1)


def main() -> None:
    requests: queue.SimpleQueue[str] = queue.SimpleQueue()
    threading.stack_size(_STACK_BYTES)
    threading.Thread(target=_serve, args=(requests, int(sys.argv[1])), daemon=True).start()
    for line in sys.stdin.buffer:
        requests.put(line.decode())
    os._exit(0)  # the parent has gone, even if a script is still running


if __name__ == "__main__":
    main()
