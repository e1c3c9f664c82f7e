"""A copy of Myaku installed in a temporary folder, with a home folder of its own."""

import json
import os
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from tap import output_of

APP_ID = "io.github.myaku.Myaku"
SOURCE = Path(__file__).resolve().parents[2]


@dataclass
class Installation:
    prefix: Path
    home: Path

    def environment(self, **more: str) -> dict[str, str]:
        private = ("XDG_CACHE_HOME", "XDG_CONFIG_HOME", "XDG_DATA_HOME", "XDG_STATE_HOME")
        kept = {name: value for name, value in os.environ.items() if name not in private}
        return kept | {"HOME": str(self.home)} | more

    def cli(self, *words: str, **environment: str) -> str:
        return output_of(self.prefix / "bin/myaku-cli", *words, env=self.environment(**environment))

    def cli_json(self, *words: str) -> Any:
        return json.loads(self.cli(*words, "--json"))


@contextmanager
def install(build: Path) -> Iterator[Installation]:
    """The prefix is not the one that the build was configured for, and has a space in its name."""
    with TemporaryDirectory(prefix="myaku-") as name:
        folder = Path(name)
        output_of("meson", "install", "-C", build, "--no-rebuild", "--destdir", folder / "staged")
        program = next((folder / "staged").rglob("bin/myaku-cli"))
        installation = Installation(folder / "any prefix", folder / "home")
        program.parents[1].rename(installation.prefix)
        installation.home.mkdir()
        # With --destdir, meson leaves this step to the package manager.
        schemas = installation.prefix / "share/glib-2.0/schemas"
        output_of("glib-compile-schemas", "--strict", schemas)
        yield installation
