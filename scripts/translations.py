"""Brings sedcore/locales up to date with the marked messages, and lists those that still need a translation."""

import io
import sys
import tempfile
from contextlib import redirect_stderr
from pathlib import Path

from babel.messages import Catalog
from babel.messages.frontend import CommandLineInterface
from babel.messages.pofile import read_po, write_po

from sedcore.catalogues import FOLDER, IN_SCRIPTS, forms_of, placeholders_match
from sedcore.language import ENGLISH, LANGUAGES

ROOT = Path(__file__).parents[1]


def extracted() -> Catalog:
    # Babel warns of each f-string among a message's values, though it is no message.
    with tempfile.TemporaryDirectory() as folder, redirect_stderr(io.StringIO()):
        template = Path(folder, "messages.pot")
        options = ["--mapping-file", ROOT / "babel.toml", "--output-file", template, ROOT]
        CommandLineInterface().run(["pybabel", "--quiet", "extract", *map(str, options)])  # type: ignore[no-untyped-call]
        with template.open("rb") as file:
            found = read_po(file)
    for message in found:
        message.auto_comments = [IN_SCRIPTS] * any(file.endswith(".js") for file, _ in message.locations)
        message.flags.clear()
    return found


def faults(catalogue: Catalog) -> list[str]:
    return [
        f"{'Other placeholders' if all(forms_of(each.string)) else 'No translation'}: {forms_of(each.id)[0]}"
        for each in catalogue
        if each.id and (each.fuzzy or not all(forms_of(each.string)) or not placeholders_match(each))
    ]


def updated(code: str, template: Catalog) -> Catalog:
    with (FOLDER / f"{code}.po").open("rb") as file:
        catalogue = read_po(file, locale=code)
    catalogue.update(template, no_fuzzy_matching=True, update_creation_date=False)
    return catalogue


if __name__ == "__main__":
    template, left = extracted(), []
    for code in sorted(LANGUAGES.keys() - {ENGLISH}):
        catalogue = updated(code, template)
        with (FOLDER / f"{code}.po").open("wb") as file:
            write_po(file, catalogue, width=0, no_location=True, ignore_obsolete=True)
        left += [f"{code}: {fault}" for fault in faults(catalogue)]
    sys.exit("\n".join(left) or None)
