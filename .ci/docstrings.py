"""Gives the Python reference two kinds of text that reading the source for docstrings would miss."""

import inspect
from typing import Any

import griffe


class Docstrings(griffe.Extension):
    def on_instance(self, *, obj: griffe.Object, **_: Any) -> None:
        if obj.is_attribute:
            # A field is described by the comment at the end of its line.
            text = obj.source.partition("  # ")[2]
        elif any("documented(" in str(each.value) for each in getattr(obj, "decorators", ())):
            # `documented` adds the help of each option when the function is imported.
            text = inspect.getdoc(griffe.dynamic_import(obj.path))
        else:
            return
        if text:
            obj.docstring = griffe.Docstring(text, parent=obj, parser="google")
