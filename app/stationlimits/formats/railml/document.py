"""Opening a railML file safely, and reading its elements whatever their namespace."""

import re
from collections.abc import Callable
from pathlib import Path
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import DefusedXMLParser

from stationlimits.support.errors import InputError, quoted
from stationlimits.support.text_files import one_line, read_text

MAX_BYTES = 50 * 1024 * 1024
MAX_NESTING = 64
_LARGEST_NUMBER = 10_000_000
_CHUNK = 64 * 1024
_DECLARATION = re.compile(r"\s*<\?xml\s[^>]{0,200}>")
# railML itself uses GML for coordinates.
_OWN_NAMESPACE = re.compile(r"\{https?://(www\.)?(railml\.org/schemas/[\d.]+(/|/gml)?|opengis\.net/gml.*)")
_READS = "Station Limits reads railML 2.2 to 2.5, 3.1 and 3.2."
# Marks an element from a namespace other than railML's. No attribute in a file can have this name.
_EXTENSION = "{}extension"
Progress = Callable[[float], None]


def read_document(file: Path, progress: Progress) -> tuple[Element, str]:
    """The file's infrastructure and interlocking under one root, without namespaces, and its version."""
    text = read_text(file, "railML file", MAX_BYTES)
    # The text is decoded already, and some exporters put spaces before the declaration.
    if declared := _DECLARATION.match(text):
        text = "\n" * declared[0].count("\n") + text[declared.end() :]
    parser = DefusedXMLParser(forbid_dtd=True)
    try:
        for start in range(0, len(text), _CHUNK):
            progress(start / len(text))
            parser.feed(text[start : start + _CHUNK])
        root: Element = parser.close()
    except DefusedXmlException:
        raise InputError(
            "The file has a DOCTYPE, which can declare entities that expand without limit or read other "
            "files. railML needs none. Remove it and try again.",
            file,
        ) from None
    except ParseError as error:
        cause = str(error).partition(": line")[0]
        raise InputError(f"This is not well-formed XML: {cause}.", file, error.position[0]) from None
    namespace, level = root.tag, [root]
    for _ in range(MAX_NESTING):
        for element in level:
            space, _, element.tag = element.tag.rpartition("}")
            if space and space != namespace.rpartition("}")[0] and not _OWN_NAMESPACE.fullmatch(space):
                element.set(_EXTENSION, "")
        level = [child for element in level for child in element]
    if level:
        raise InputError(f"The file is nested more than {MAX_NESTING} levels deep.", file)
    if root.tag.lower() not in ("railml", "infrastructure"):
        raise InputError(f"This is not railML: its outermost element is {quoted(root.tag)}.", file)
    return root, _version(root, namespace, file)


def _version(root: Element, namespace: str, file: Path) -> str:
    stated = re.match(r"\d{1,3}\.\d{1,3}", root.get("version", "").strip()) or re.search(
        r"3\.\d\b", namespace
    )
    if stated is None:
        return "2" if root.find(".//netElement") is None else "3"
    if stated[0] not in ("2.0", "2.1", "2.2", "2.3", "2.4", "2.5", "3.1", "3.2"):
        raise InputError(f"The file is railML {stated[0]}. {_READS}", file)
    return stated[0]


def is_extension(element: Element) -> bool:
    return _EXTENSION in element.attrib


def number(element: Element | None, attribute: str) -> float | None:
    try:
        value = float(attr(element, attribute).replace(",", "."))
    except ValueError:
        return None
    return value if abs(value) <= _LARGEST_NUMBER else None


def attr(element: Element | None, attribute: str) -> str:
    return "" if element is None else element.get(attribute, "").strip()


def ref(element: Element, path: str) -> str:
    return attr(element.find(path), "ref")


def xy_of(element: Element | None) -> complex | None:
    x, y = number(element, "x"), number(element, "y")
    return None if x is None or y is None else complex(x, y)


def as_name(text: str) -> str:
    """Shorten text to a name, without the slash that parts a station from a name."""
    return one_line(text[:50].replace("/", "-"))


def name_of(element: Element) -> str:
    return as_name(attr(element, "name") or attr(element.find("name"), "name") or attr(element, "code"))
