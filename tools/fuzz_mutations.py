"""Ways to damage a file: by its structure, so that it gets past the parser, and byte by byte."""

import copy
import json
import re
from collections.abc import Callable
from random import Random
from typing import Any
from xml.etree import ElementTree

import yaml
from pyoxigraph import Literal, RdfFormat, parse

Mutation = Callable[[str, Random], str]

NUMBERS = (
    *("0", "-0", "-1", "1", "0.001", "0.01", "0.5", "15", "-15", "100", "-100", "999999", "1000000"),
    *("9999999", "-9999999", "1e-7", "1e-160", "5e-324", "1e308", "1e999", "NaN", "INF", "-inf"),
    *("9" * 5000, "1,5", "0x10", "1_0", "\u0663", "\u00b2"),
)
WORDS = (
    *("", " ", "\n", "\0", "\x1b[2J", "\x7f", "\x85", "\u2028", "\u202e", "\u200b", "\ufeff", "\uffff"),
    *("W" * 119, "W " * 59, "W" * 499, "x" * 20_000, "\ufdfa" * 100, "a" + "\u0301" * 100, "\U0001f682"),
    *("/", "a/b", "<b>", "<", "&", "&amp;", "{0}", "{subject}", "%s", "\\", '"', "'", "#", "-", ".", "~"),
    *("null", "true", "unknown", "train 1", "track", "東京", "ß", "İ", "a\nb", "a\tb", "a\u00a0b"),
)
_MARKS = (*"[]{}()<>:;,.*?!|&#\"'\\\t\n", "&a ", "*a", "<<", "^^", "@en", "\\ud800", "\\u0000", "&#0;")
_TOKEN = re.compile(r"[\w.-]+|\s+|.")


def odd(text: str, random: Random) -> str:
    """An awkward value, more often than not of the same kind as the one that it replaces."""
    if re.fullmatch(r"-?[\d.]+", text) and random.random() < 0.85:
        return random.choice(NUMBERS)
    word = random.choice(WORDS)
    return random.choice((word, word, text + word, word + text, text.swapcase(), random.choice(NUMBERS)))


def _drop_repeat_or_swap(items: list[Any], random: Random) -> None:
    if not items:
        return
    a, b = random.randrange(len(items)), random.randrange(len(items))
    match random.randrange(7):
        case 0 | 1 | 2:
            del items[a]
        case 3:
            items[b:b] = [copy.deepcopy(items[a]) for _ in range(random.choice((1, 1, 1, 40)))]
        case 4:
            del items[a:]
        case _:
            items[a], items[b] = items[b], items[a]


def tokens(text: str, random: Random) -> str:
    pieces = _TOKEN.findall(text) or [""]
    at = random.randrange(len(pieces))
    numbers = [n for n, piece in enumerate(pieces) if piece[:1].isdigit()]
    match random.randrange(6):
        case 0:
            pieces[at] = random.choice(_MARKS) * random.choice((1, 1, 1, 5000))
        case 1:
            pieces[at] = random.choice(pieces)
        case 2:
            _drop_repeat_or_swap(pieces, random)
        case choice:
            at = random.choice(numbers) if numbers and choice > 3 else at
            pieces[at] = odd(pieces[at], random)
    return "".join(pieces)


def lines(text: str, random: Random) -> str:
    if random.random() < 0.7:
        return tokens(text, random)
    rows = text.split("\n")
    _drop_repeat_or_swap(rows, random)
    return "\n".join(rows)


def raw(data: bytes, random: Random) -> bytes:
    at, size = random.randrange(len(data) + 1), random.choice((1, 1, 2, 8, 200))
    match random.randrange(5):
        case 0:
            return data[:at]
        case 1:
            return data[:at] + data[at + size :]
        case 2:
            return data[:at] + random.randbytes(size) + data[at + size :]
        case 3:
            return data[:at] + bytes([random.randrange(256)]) + data[at:]
    encoding = random.choice(("utf-16", "utf-16-be", "utf-32", "utf-8-sig", "cp1252", "cp1251"))
    return data.decode(errors="replace").encode(encoding, "replace")[: random.choice((None, None, at))]


def turtle(text: str, random: Random) -> str:
    triples: list[list[Any]] = [[q.subject, q.predicate, q.object] for q in parse(text, RdfFormat.TURTLE)]
    # By property first, so that one used once is tried as often as one that every track has.
    predicate = random.choice(sorted({str(triple[1]) for triple in triples}))
    alike = [triple for triple in triples if str(triple[1]) == predicate]
    triple, other = random.choice(alike), random.choice(triples)
    match random.randrange(12):
        case 0:
            triples.remove(triple)
        case 1:
            triples = [each for each in triples if each[0] != triple[0]]
        case 2:
            triples = [each for each in triples if each not in alike]
        case 3:
            triples.append([other[0], *triple[1:]])
        case 4:
            said = f"<<( {' '.join(map(str, other))} )>>"
            triple[2] = random.choice((triple[0], other[0], other[2], "[]", "( 1 ( 2 ) )", said, '"a"@en'))
        case 5:
            old, new = triple[0], random.choice((other[0], "_:b0", "<urn:x:>", "<a>", f"<urn:{'x' * 999}>"))
            triples = [[new if term == old else term for term in each] for each in triples]
        case 6:
            value = random.choice(alike)[2]
            for each in alike:
                each[2] = value
        case _ if isinstance(triple[2], Literal):
            value = triple[2].value
            changed = Literal(tokens(value, random) if len(value) > 40 else odd(value, random))
            for each in alike if random.random() < 0.2 else [triple]:
                each[2] = changed
        case _:
            triple[2] = random.choice(alike)[2]
    # The parser labels anonymous nodes at random, and a seed must always give the same file.
    labels: dict[str, int] = {}
    written = "".join(f"{s} {p} {o} .\n" for s, p, o in triples)
    return re.sub(r"_:[0-9a-f]{20,}", lambda b: f"_:n{labels.setdefault(b[0], len(labels))}", written)


def _yaml_nodes(node: yaml.Node, found: list[yaml.Node]) -> list[yaml.Node]:
    if not any(node is each for each in found):
        found.append(node)
        for item in () if isinstance(node, yaml.ScalarNode) else node.value:
            for child in item if isinstance(item, tuple) else (item,):
                _yaml_nodes(child, found)
    return found


def yaml_tree(text: str, random: Random) -> str:
    root = yaml.compose(text, yaml.CSafeLoader)
    if root is None:
        return text
    nodes = _yaml_nodes(root, [])
    holder = random.choice([node for node in nodes if isinstance(node, yaml.CollectionNode) and node.value])
    at, choice = random.randrange(len(holder.value)), random.randrange(10)
    key, value = holder.value[at] if isinstance(holder, yaml.MappingNode) else (None, holder.value[at])
    if choice < 2:
        _drop_repeat_or_swap(holder.value, random)
    elif choice < 4 or not isinstance(value, yaml.ScalarNode):
        # Any other node, which makes an alias, and a cycle if it is one that holds this.
        new = random.choice(nodes)
        for _ in range(random.choice((0, 0, 0, 1, 30))):
            new = yaml.SequenceNode("tag:yaml.org,2002:seq", [new])
        holder.value[at] = (key, new) if key else new
    else:
        value.tag, value.style = "tag:yaml.org,2002:str", '"'
        if "ontology#" in value.value:
            value.value = turtle(value.value, random)
        else:
            names = [n.value for n in nodes if isinstance(n, yaml.ScalarNode) and n.value.isupper()]
            swap = value.value.isupper() and names and choice < 7
            value.value = random.choice(names) if swap else odd(value.value, random)
    return str(yaml.serialize(root, Dumper=yaml.CSafeDumper))


def xml_tree(text: str, random: Random) -> str:
    root = ElementTree.fromstring(text)
    elements = list(root.iter())
    tag = random.choice(sorted({element.tag for element in elements}))
    element = random.choice([each for each in elements if each.tag == tag])
    choice = random.randrange(10)
    if choice == 0:
        element.tag = random.choice(elements).tag
    elif choice == 1:
        inner = copy.deepcopy(random.choice(elements[1:] or elements))
        random.choice((element, random.choice(elements))).append(inner)
    elif choice == 2 or not element.attrib:
        children = list(element)
        _drop_repeat_or_swap(children, random)
        element[:] = children
    else:
        key = random.choice(sorted(element.attrib))
        source = "id" if key.lower().endswith("ref") and choice == 4 else key
        if choice == 3:
            del element.attrib[key]
        elif choice < 8:
            element.set(key, random.choice([e.attrib[source] for e in elements if source in e.attrib]))
        else:
            element.set(key, odd(element.attrib[key], random))
    return ElementTree.tostring(root, encoding="unicode")


def json_tree(text: str, random: Random) -> str:
    record = json.loads(text)
    key = random.choice(sorted(record))
    match random.randrange(5):
        case 0:
            del record[key]
        case 1:
            record[key] = random.choice((None, True, 2, 1.5, [], ["a"], {}, {"a": 1}, "\ud800"))
        case 2 if random.random() < 0.1:
            return json.dumps(record).replace(": ", ": " + "[" * 100_000, 1)
        case _:
            value = str(record[key])
            record[key] = turtle(value, random) if "ontology#" in value else odd(value, random)
    return json.dumps(record)


def json_ld(text: str, random: Random) -> str:
    """Damages one node of a flat JSON-LD document, or one of its values."""
    nodes = json.loads(text)
    if not isinstance(nodes, list):
        return tokens(text, random)
    holder, at = nodes, random.randrange(len(nodes))
    if isinstance(nodes[at], dict) and random.random() < 0.6:
        lists = [each for each in nodes[at].values() if isinstance(each, list) and each]
        holder, at = random.choice(lists), 0
    if isinstance(holder[at], dict):
        holder[at] = json.loads(json_tree(json.dumps(holder[at]), random))
    else:
        holder[at] = odd(str(holder[at]), random)
    return json.dumps(nodes)


def mutated(text: str, by_structure: Mutation, random: Random) -> bytes:
    if (chance := random.random()) < 0.08:
        return raw(text.encode(), random)
    for _ in range(random.choice((1, 1, 1, 2, 2, 3, 6))):
        try:
            text = (tokens if chance < 0.16 else by_structure)(text, random)
        except (SyntaxError, ValueError, IndexError, RecursionError, yaml.YAMLError):
            break  # The last change left nothing that can be parsed and changed again.
    return text.encode(errors="replace")
