"""What `meson install` gives, moved to another prefix. Usage: test_installed.py BUILD-FOLDER"""

import gettext
import re
import shlex
import subprocess
import sys
from pathlib import Path

import tap
from installation import APP_ID, SOURCE, Installation, install

DESKTOP_FILE = f"share/applications/{APP_ID}.desktop"
METAINFO = f"share/metainfo/{APP_ID}.metainfo.xml"
LANGUAGES = re.sub("#.*", "", (SOURCE / "po/LINGUAS").read_text()).split()


def catalogue(language: str) -> str:
    return f"share/locale/{language}/LC_MESSAGES/myaku.mo"


def manual(installed: Installation, program: str) -> str:
    """The page's source, without font changes and escapes."""
    source = (installed.prefix / f"share/man/man1/{program}.1").read_text()
    return re.sub(r"\\f[BIR]|\\e\n", "", source).replace(r"\-", "-")


def listed_commands(installed: Installation, *words: str) -> list[str]:
    return re.findall(r"^  ([a-z]+)  +\S", installed.cli(*words, "--help"), re.MULTILINE)


def installs_these_files_only(installed: Installation) -> None:
    found = {
        str(path.relative_to(installed.prefix))
        for path in installed.prefix.rglob("*")
        if path.is_file()
    }
    expected = {
        "bin/myaku",
        "bin/myaku-cli",
        DESKTOP_FILE,
        METAINFO,
        f"share/glib-2.0/schemas/{APP_ID}.gschema.xml",
        "share/glib-2.0/schemas/gschemas.compiled",
        f"share/icons/hicolor/scalable/apps/{APP_ID}.svg",
        f"share/icons/hicolor/symbolic/apps/{APP_ID}-symbolic.svg",
        "share/man/man1/myaku.1",
        "share/man/man1/myaku-cli.1",
        *map(catalogue, LANGUAGES),
    }
    assert found == expected, f"Missing: {expected - found}. Unexpected: {found - expected}"


def desktop_file_is_valid(installed: Installation) -> None:
    tap.output_of(tap.need("desktop-file-validate"), installed.prefix / DESKTOP_FILE)


def metainfo_is_valid(installed: Installation) -> None:
    tap.output_of(tap.need("appstreamcli"), "validate", "--no-net", installed.prefix / METAINFO)


def programs_have_the_released_version(installed: Installation) -> None:
    newest = re.findall('<release version="(.*?)"', (installed.prefix / METAINFO).read_text())[0]
    for program in "myaku", "myaku-cli":
        said = tap.output_of(installed.prefix / "bin" / program, "--version")
        assert said == f"{program} {newest}\n", said


def records_in_the_default_database(installed: Installation) -> None:
    installed.cli("record", "--sensor", "sim:rest", "--seconds", "20", "--fast")
    (recording,) = installed.cli_json("recordings")
    assert recording["complete"] and round(recording["duration_s"]) == 20, recording
    assert (installed.home / ".local/share/myaku/clinic.db").exists()


def finds_its_translations(installed: Installation) -> None:
    locales = installed.home / "locales"
    locales.mkdir()
    # gettext translates nothing in the C locale, but it goes by the name.
    (locales / "en_US.UTF-8").symlink_to("/usr/lib/locale/C.utf8")
    english = "Measure a file"
    for language in LANGUAGES:
        with open(installed.prefix / catalogue(language), "rb") as file:
            translated = gettext.GNUTranslations(file).gettext(english)
        said = installed.cli(
            "--help", LOCPATH=str(locales), LC_ALL="en_US.UTF-8", LANGUAGE=language
        )
        assert translated != english and translated in said, said


def manual_has_every_command(installed: Installation) -> None:
    section = manual(installed, "myaku-cli").split(".SH COMMANDS")[1].split(".SH")[0]
    entries = [re.findall(r"[-\w]+", tag) for tag in re.findall(r"\.TP\n(?:\.\w+ )?(.*)", section)]
    commands = listed_commands(installed)
    assert {words[0] for words in entries} == set(commands), commands

    for command, *words in entries:
        missing = set(listed_commands(installed, command)) - set(words)
        assert not missing, f"{command} also has {missing}"
        usage = installed.cli(command, "--help")
        unknown = [word for word in words if word.startswith("-") and word not in usage]
        assert not unknown, f"{command} has no {unknown}"


def manual_has_every_option_of_the_window(installed: Installation) -> None:
    usage = tap.output_of(installed.prefix / "bin/myaku", "--help")
    options = re.findall("--[a-z]+", usage.split("Application Options:")[1])
    assert options
    for option in options:
        assert option in manual(installed, "myaku"), option


def example_in_the_manual_works(installed: Installation) -> None:
    example = manual(installed, "myaku-cli").split(".EX\n")[1].split(".EE")[0]
    for program, *words in map(shlex.split, example.splitlines()):
        command = [str(installed.prefix / "bin" / program), *words]
        subprocess.run(command, cwd=installed.home, stdout=subprocess.DEVNULL, check=True)
    assert (installed.home / "report.pdf").read_bytes().startswith(b"%PDF")


TESTS = [
    installs_these_files_only,
    desktop_file_is_valid,
    metainfo_is_valid,
    programs_have_the_released_version,
    records_in_the_default_database,
    finds_its_translations,
    manual_has_every_command,
    manual_has_every_option_of_the_window,
    example_in_the_manual_works,
]

if __name__ == "__main__":
    with install(Path(sys.argv[1])) as installation:
        tap.run(TESTS, installation)
