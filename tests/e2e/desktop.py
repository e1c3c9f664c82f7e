"""Runs a program and works its windows through AT-SPI, as assistive technology does."""

import re
import subprocess
import sys
import tempfile
import time
from collections import deque
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

import pyatspi
from gi.repository import GLib

# Only a failing test waits this long.
PATIENCE_S = 90
POLL_S = 0.05

Found = TypeVar("Found")

# By default, a busy program that takes a second to answer counts as gone.
pyatspi.setTimeout(PATIENCE_S * 1000, -1)


def wait_for(what: str, look: Callable[[], Found | None]) -> Found:
    deadline = time.monotonic() + PATIENCE_S
    trouble = None
    while time.monotonic() < deadline:
        try:
            if found := look():
                return found
        except GLib.Error as error:  # a widget went away while it was being read
            trouble = error
        time.sleep(POLL_S)
    raise TimeoutError(f"Waited in vain for {what}") from trouble


@dataclass
class Widget:
    accessible: Any

    @property
    def name(self) -> str:
        return str(self.accessible.name)

    @property
    def role(self) -> str:
        return str(self.accessible.getRoleName())

    @property
    def description(self) -> str:
        return str(self.accessible.description)

    @property
    def parent(self) -> "Widget":
        return Widget(self.accessible.parent)

    def children(self) -> list["Widget"]:
        count = self.accessible.childCount
        children = (self.accessible.getChildAtIndex(i) for i in range(count))
        return [Widget(child) for child in children if child is not None]

    def walk(self) -> Iterator["Widget"]:
        """Breadth first: every step costs a round trip, and a page's controls lie shallow."""
        waiting = deque([self])
        while waiting:
            widget = waiting.popleft()
            yield widget
            waiting.extend(widget.children())

    def outline(self, depth: int = 0) -> str:
        below = "".join(child.outline(depth + 1) for child in self.children())
        return f"{' ' * depth}{self.role}: {self.name}\n{below}"

    def look(self, role: str, pattern: str) -> "Widget | None":
        """The first widget of the role whose whole name matches."""
        for widget in self.walk():
            if re.fullmatch(pattern, widget.name, re.DOTALL) and widget.role == role:
                return widget
        return None

    def find(self, role: str, pattern: str) -> "Widget":
        return wait_for(f"the {role} “{pattern}”", lambda: self.look(role, pattern))

    def nearest(self, role: str, pattern: str) -> "Widget":
        return self.look(role, pattern) or self.parent.nearest(role, pattern)

    def wait_until_named(self, pattern: str) -> None:
        wait_for(f"the text “{pattern}”", lambda: re.fullmatch(pattern, self.name))

    def is_ready(self) -> bool:
        """GTK silently ignores a click on a button that it has not laid out yet."""
        extents = self.accessible.queryComponent().getExtents(pyatspi.WINDOW_COORDS)
        enabled = self.accessible.getState().contains(pyatspi.STATE_SENSITIVE)
        return bool(enabled and extents.width > 0)

    def click(self) -> None:
        wait_for(f"“{self.name}” to be ready", self.is_ready)
        assert self.accessible.queryAction().doAction(0), f"“{self.name}” cannot be pressed"

    def press(self, pattern: str, role: str = "push button") -> None:
        self.find(role, pattern).click()

    def fill(self, pattern: str, text: str) -> None:
        assert self.find("text", pattern).accessible.queryEditableText().setTextContents(text)

    def send_key(self, key: str) -> None:
        """To a window, for what AT-SPI offers no action."""
        search = ["search", "--sync", "--onlyvisible", "--name", f"^{self.name}$"]
        command = ["xdotool", *search, "windowfocus", "--sync", "key", "--window", "0", key]
        subprocess.run(command, check=True, timeout=PATIENCE_S)

    def select(self) -> None:
        """Selects an item of a list."""
        selection = self.parent.accessible.querySelection()
        assert selection.selectChild(self.accessible.getIndexInParent())

    def activate(self, action: str) -> None:
        """Activates one of the named actions that a window offers."""
        actions = self.accessible.queryAction()
        names = [actions.getName(i) for i in range(actions.nActions)]
        assert actions.doAction(names.index(action)), f"{action} is disabled"


class Program:
    def __init__(self, path: Path, environment: dict[str, str]) -> None:
        self._path = path
        self._environment = environment
        self._log = tempfile.TemporaryFile("a+", encoding="utf-8")
        self.launch()

    def launch(self) -> None:
        self._process = subprocess.Popen(
            [self._path], env=self._environment, stdout=self._log, stderr=subprocess.STDOUT
        )

    def windows(self) -> list[Widget]:
        assert self._process.poll() is None, f"It ended with {self._process.returncode}"
        for application in Widget(pyatspi.Registry.getDesktop(0)).children():
            if application.accessible.get_process_id() == self._process.pid:
                return application.children()
        return []

    def window(self, title: str, other_than: Widget | None = None) -> Widget:
        def look() -> Widget | None:
            others = (window for window in self.windows() if window != other_than)
            return next((window for window in others if re.fullmatch(title, window.name)), None)

        return wait_for(f"the window “{title}”", look)

    def wait_until_closed(self, window: Widget) -> None:
        wait_for("a window to close", lambda: window not in self.windows())

    def wait_for_clean_exit(self) -> None:
        status = self._process.wait(PATIENCE_S)
        self._log.seek(0)
        log = self._log.read()
        assert status == 0, f"It ended with {status}"
        assert not re.search("WARNING|CRITICAL|ERROR", log), "It complained"

    def abandon(self) -> None:
        """After a failure: shows what the program showed and said, and ends it."""
        try:
            if self._process.poll() is None:
                print(*(window.outline() for window in self.windows()), file=sys.stderr)
        finally:
            self._process.kill()
            self._process.wait()
            self._log.seek(0)
            print(self._log.read(), file=sys.stderr)
