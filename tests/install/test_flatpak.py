"""What can be checked of the Flatpak manifest without a runtime or a network."""

import json
import re
from tempfile import TemporaryDirectory
from typing import Any

import tap
from installation import APP_ID, SOURCE

MANIFEST = SOURCE / f"flatpak/{APP_ID}.json"
DOCUMENT = (SOURCE / "docs/install.md").read_text(encoding="utf-8")

IN_THE_RUNTIME = {
    "gio-unix-2.0",
    "gtk4",
    "json-glib-1.0",
    "libadwaita-1",
    "m",
    "pangocairo",
    "sqlite3",
}
MODULE_OF_LIBRARY = {"edf": "edflib", "xlsxwriter": "libxlsxwriter"}


def builder_knows_every_key(manifest: Any) -> None:
    # Of an unknown key it only warns, and a warning spoils the JSON.
    said = tap.output_of(tap.need("flatpak-builder"), "--show-manifest", MANIFEST)
    assert json.loads(said)["id"] == APP_ID


def flatpak_knows_every_permission(manifest: Any) -> None:
    overrides = re.findall(r"flatpak override --user (\S+)", DOCUMENT)
    assert overrides
    with TemporaryDirectory() as home:
        private = ["env", "-i", f"HOME={home}", tap.need("flatpak")]
        tap.output_of(*private, "override", "--user", *manifest["finish-args"], *overrides, APP_ID)


def every_permission_is_explained(manifest: Any) -> None:
    rows = re.findall(r"^\| (`--.*?) \|", DOCUMENT, re.MULTILINE)
    assert sorted(re.findall("`(.*?)`", " ".join(rows))) == sorted(manifest["finish-args"])


def every_download_is_pinned(manifest: Any) -> None:
    for module in manifest["modules"][:-1]:
        (source,) = module["sources"]
        assert source["url"].startswith("https://"), source
        assert re.fullmatch("[0-9a-f]{64}", source["sha256"]), source


def every_library_is_provided(manifest: Any) -> None:
    build = (SOURCE / "meson.build").read_text(encoding="utf-8")
    needed = set(re.findall(r"(?:dependency|find_library)\('(.*?)'", build)) - IN_THE_RUNTIME
    built = {module["name"] for module in manifest["modules"][:-1]}
    assert built == {MODULE_OF_LIBRARY.get(name, name) for name in needed}, needed


TESTS = [
    builder_knows_every_key,
    flatpak_knows_every_permission,
    every_permission_is_explained,
    every_download_is_pinned,
    every_library_is_provided,
]

if __name__ == "__main__":
    tap.run(TESTS, json.loads(MANIFEST.read_text(encoding="utf-8")))
