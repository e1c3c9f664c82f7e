"""Finds the controls that a screen reader cannot name."""

import re
from collections.abc import Iterator

from desktop import Widget

CONTROLS = {
    "check box",
    "check menu item",
    "combo box",
    "entry",
    "level bar",
    "link",
    "menu item",
    "page tab",
    "progress bar",
    "push button",
    "radio button",
    "radio menu item",
    "slider",
    "spin button",
    "text",
    "toggle button",
}

# For want of a name, GTK gives that of the widget's type or of its icon's.
NO_NAME = re.compile(r"\s*|(Gtk|Adw|Myaku)[A-Z]\w+")


def unnamed_controls(widget: Widget, place: str = "") -> Iterator[str]:
    name = widget.name
    if not NO_NAME.fullmatch(name):
        place = f"{place} > {name}"
    elif widget.role in CONTROLS:
        yield f"{place} > {widget.role} “{name}”"
    for child in widget.children():
        yield from unnamed_controls(child, place)
