"""Opens a rulebook and those that it extends."""

import posixpath

from reporter.config.rulebook import BUILT_IN, Rulebook
from reporter.config.section import parse_toml
from reporter.errors import Fault, InputError, suggest
from reporter.load import size_limits
from reporter.load.files import Files
from reporter.load.grids.text import decode


def read_rulebooks(name: str, files: Files, named_in: str) -> list[Rulebook]:
    """The chain of rulebooks, the bank's own first."""
    chain: list[Rulebook] = []
    wanted: str | None = name
    while wanted:
        if len(chain) > size_limits.NESTING:
            cause = "the rulebooks extend one another in a circle."
            raise InputError(Fault("rulebook_circle", cause, "Correct `extends`.", named_in))
        if wanted.lower() in BUILT_IN:
            file = files.built_in(f"rulebooks/{wanted.lower()}.toml")
        elif wanted.lower().endswith(".toml"):
            folder = posixpath.dirname(named_in) if chain else ""
            file = files.one(posixpath.join(folder, wanted), size_limits.SETTINGS_BYTES)
        else:
            cause = "there is no such rulebook."
            remedy = f"{suggest(wanted, BUILT_IN)} The path of a .toml file serves too."
            raise InputError(Fault("no_rulebook", cause, remedy, named_in, value=wanted))
        chain.append(parse_toml(Rulebook, decode(file), file.name))
        wanted, named_in = chain[-1].extends, file.name
    return chain
