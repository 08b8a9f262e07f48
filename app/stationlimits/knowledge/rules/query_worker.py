"""The process that runs a railway's own queries. It imports nothing of the product, so it starts quickly."""

import faulthandler
import os
import pickle
import signal
import sys
from contextlib import suppress
from itertools import islice
from pathlib import Path

from pyoxigraph import QuerySolutions, RdfFormat, Store

_MOST_MEMORY = 1024**3
_MOST_ROWS = 20_000
_MOST_REPLY = 8 * 1024**2


def serve() -> None:
    """Answers each query that comes on standard input, until that closes."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if sys.platform != "win32":
        import resource

        with suppress(ValueError, OSError):  # A lower limit may be in force already.
            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
            resource.setrlimit(resource.RLIMIT_DATA, (_MOST_MEMORY, _MOST_MEMORY))
    store = Store()
    with (
        suppress(EOFError, OSError),
        open(0, "rb") as asked,
        open(1, "wb") as replies,
        Path(os.devnull).open("w", encoding="utf-8") as nowhere,
    ):
        reply = pickle.dumps("ready")
        while True:
            replies.write(reply)
            replies.flush()
            query, prefixes, facts, seconds = pickle.load(asked)
            # This ends the process even if the app has been killed and cannot.
            faulthandler.dump_traceback_later(seconds, exit=True, file=nowhere)
            if facts is not None:
                store = Store()
                store.load(facts, RdfFormat.N_QUADS)
            reply = _answer(store, query, prefixes)
            faulthandler.cancel_dump_traceback_later()


def _answer(store: Store, query: str, prefixes: dict[str, str]) -> bytes:
    """The variables and the rows, or else the words of an error."""
    try:
        solutions = store.query(query, prefixes=prefixes)
        if not isinstance(solutions, QuerySolutions):
            return pickle.dumps("a query must be a SELECT")
        names = [variable.value for variable in solutions.variables]
        rows = [tuple(solution) for solution in islice(solutions, _MOST_ROWS + 1)]
    except (SyntaxError, ValueError, RuntimeError, OSError) as error:
        return pickle.dumps(str(error))
    reply = pickle.dumps((names, rows))
    too_much = len(rows) > _MOST_ROWS or len(reply) > _MOST_REPLY
    return pickle.dumps("its query found far more than a verdict can show") if too_much else reply


if __name__ == "__main__":
    serve()
