"""Reads a `results.json` of any kind."""

from typing import Annotated, TypeAlias

from pydantic import ConfigDict, Field, TypeAdapter, ValidationError

from reporter.errors import Fault, InputError
from reporter.results.document import Results
from reporter.results.replication import Replication
from reporter.results.sector import SectorResults

RESULTS = "results.json"

AnyResults: TypeAlias = Results | SectorResults | Replication
READER: TypeAdapter[AnyResults] = TypeAdapter(
    Annotated[AnyResults, Field(discriminator="kind")], config=ConfigDict(defer_build=True)
)


def parse_results(data: bytes, file: str) -> AnyResults:
    try:
        return READER.validate_json(data)
    except ValidationError as error:
        first = error.errors()[0]
        field = ".".join(map(str, first["loc"]))
        cause = f"these are not results of a known format ({field}: {first['msg']})."
        remedy = "If a later release made them, upgrade to it."
        raise InputError(Fault("bad_results", cause, remedy, file)) from None


def json_schema() -> dict[str, object]:
    """What `schema.json` must hold."""
    dialect = {"$schema": "https://json-schema.org/draft/2020-12/schema", "title": RESULTS}
    return dialect | READER.json_schema()
