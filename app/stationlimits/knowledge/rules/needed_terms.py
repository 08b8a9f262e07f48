"""The terms without which a query can find nothing.

Planning a query costs more than running it over a movement's few facts, so one whose terms are
absent is skipped. Only plain, required patterns count: anything else just leaves the query to run.
"""

import re
from collections.abc import Iterator

_TOKEN = re.compile(r"[{}()]|[^\s{}()]+")
_PLAIN_PATH = re.compile(r"sl:\w+(/sl:\w+)*[.;,]?")


def needed_terms(code: str) -> frozenset[str]:
    """The terms that a SELECT query needs. `code` is the query without its strings and comments."""
    if not re.fullmatch(r"\s*SELECT(\s+(DISTINCT|\?\w+))+\s+WHERE\s*\{.*\}\s*", code, re.DOTALL):
        return frozenset()
    if re.search(r"\b(SELECT|VALUES|GROUP|HAVING|LATERAL)\b", code.partition("{")[2], re.IGNORECASE):
        return frozenset()
    joined = re.sub(r"\s*([|/!^*+])\s*|\s+(\?)(?!\w)", lambda match: match[1] or match[2], code)
    return frozenset(_group(iter(_TOKEN.findall(joined.partition("{")[2]))))


def _group(tokens: Iterator[str]) -> set[str]:
    needed: set[str] = set()
    branches: list[set[str]] = []
    previous, brackets = "", 0
    for token in tokens:
        if branches and token.upper() != "UNION" and previous.upper() != "UNION":
            needed |= set.intersection(*branches)
            branches = []
        if token == "}":
            break
        brackets += (token == "(") - (token == ")")
        if token == "{":
            inner = _group(tokens)
            if not brackets and previous.upper() in ("", ".", "}", "UNION"):
                branches.append(inner)
            token = "}"
        elif not brackets and _PLAIN_PATH.fullmatch(token):
            needed.update(re.findall(r"sl:(\w+)", token))
        previous = token
    return needed
