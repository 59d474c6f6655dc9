"""Parses XML into elements that know their line. No entity is resolved, and nothing else is opened."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NoReturn
from xml.parsers import expat

from tourwright.model.limits import DEEPEST_NESTING, LARGEST_DOCUMENT
from tourwright.readers.source import Source


@dataclass(slots=True)
class Element:
    tag: str  # Without its namespace's prefix.
    attributes: dict[str, str]
    line: int
    text: str = ""
    children: list["Element"] = field(default_factory=list)

    def find(self, tag: str) -> "Element | None":
        return next((child for child in self.children if child.tag == tag), None)

    def walk(self, tag: str) -> Iterator["Element"]:
        """The elements with this tag at any depth below, in the file's order."""
        for child in self.children:
            if child.tag == tag:
                yield child
            if child.children:
                yield from child.walk(tag)


def parse_xml(source: Source) -> Element:
    if len(source.data) > LARGEST_DOCUMENT:
        raise source.error(f"is past the limit for XML of {LARGEST_DOCUMENT >> 20} MB")
    text = source.text.lstrip()
    blank_lines = source.text.count("\n", 0, len(source.text) - len(text))
    parser = expat.ParserCreate("utf-8")
    stack: list[tuple[Element, list[str]]] = [(Element("", {}, 0), [])]

    def refuse(cause: str) -> NoReturn:
        raise source.error(cause, parser.CurrentLineNumber + blank_lines)

    def start(tag: str, attributes: dict[str, str]) -> None:
        if len(stack) > DEEPEST_NESTING:
            refuse(f"is nested deeper than the limit of {DEEPEST_NESTING} levels")
        element = Element(tag.rpartition(":")[2], attributes, parser.CurrentLineNumber + blank_lines)
        stack[-1][0].children.append(element)
        stack.append((element, []))

    def end(_: str) -> None:
        element, pieces = stack.pop()
        element.text = "".join(pieces).strip()

    parser.buffer_text = True
    parser.specified_attributes = True  # A declared default would be copied into every element.
    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler = lambda piece: stack[-1][1].append(piece)
    parser.EntityDeclHandler = lambda *_: refuse("declares an XML entity, and those are never resolved")
    parser.SkippedEntityHandler = lambda *_: refuse("uses an XML entity, and those are never resolved")
    try:
        parser.Parse(text, True)
    except expat.ExpatError as error:
        cause = f"this is not valid XML: {expat.ErrorString(error.code)} (column {error.offset + 1})"
        raise source.error(cause, error.lineno + blank_lines) from None
    return stack[0][0].children[0]
