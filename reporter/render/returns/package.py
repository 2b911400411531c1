"""COREP's templates as an xBRL-CSV report package. The same results give the same bytes."""

import datetime as dt
import io
import json
import zipfile
from collections.abc import Iterable

from reporter.render.returns.layout import framework
from reporter.results.returns import Corep, CorepCell

_NATURE = "C_00.01"
_ACCOUNTING = {"ifrs": "eba_qAS:qx2004", "national": "eba_qAS:qx2005"}
_LEVELS = {False: ("IND", "eba_qSC:qx9"), True: ("CON", "eba_qSC:qx10")}


def package(corep: Corep, day: dt.date, currency: str) -> tuple[str, bytes]:
    """Its name, which has the reference date as its timestamp, and its contents."""
    layout, (level, scope) = framework(), _LEVELS[corep.consolidated]
    version = "".join(part.zfill(2) for part in layout.module_version.split("."))
    entity = f"{corep.lei}.{level}"
    name = f"{entity}_{corep.country}_COREP{version}_COREPOF_{day}_{day:%Y%m%d}000000000"

    nature = layout.templates[_NATURE].points
    facts = {
        _NATURE: {
            nature["", "0010", "0010"]: _ACCOUNTING[corep.accounting],
            nature["", "0020", "0010"]: scope,
        }
    }
    for cell in corep.cells:
        point = layout.templates[cell.template].points[cell.sheet, cell.row, cell.column]
        facts.setdefault(cell.template, {})[point] = _written(cell)
    parameters = {
        "entityID": f"rs:{entity}",
        "refPeriod": str(day),
        "baseCurrency": f"iso4217:{currency}",
        "decimalsMonetary": "-3",
    }
    if model := [cell.column for cell in corep.cells if cell.template == "C_24.00"]:
        parameters |= {"decimalsInteger": "0"} if "0140" in model else {}
        parameters |= {"decimalsDecimal": "2"}
    indicators = ((one, str(one in facts).lower()) for one in layout.indicators)
    report = {"documentType": "https://xbrl.org/2021/xbrl-csv", "extends": [layout.entry_point]}
    files = {
        "META-INF/reportPackage.json": _json(
            {"documentType": "https://xbrl.org/report-package/2023"}
        ),
        "reports/report.json": _json(report),
        "reports/parameters.csv": _csv("name,value", parameters.items()),
        "reports/FilingIndicators.csv": _csv("templateID,reported", indicators),
    }
    for template, own in facts.items():
        files[f"reports/{layout.templates[template].file}"] = _csv(
            "datapoint,factValue", own.items()
        )

    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        for path, text in files.items():
            member = zipfile.ZipInfo(f"{name}/{path}")
            member.create_system = 0
            archive.writestr(member, text.encode(), zipfile.ZIP_DEFLATED)
    return f"{name}.zip", stream.getvalue()


def _written(cell: CorepCell) -> str:
    return f"{round(cell.value, 2) + 0.0:.2f}".rstrip("0").removesuffix(".")


def _json(info: object) -> str:
    return json.dumps({"documentInfo": info}) + "\n"


def _csv(header: str, rows: Iterable[tuple[str, str]]) -> str:
    return "".join(f"{line}\n" for line in (header, *map(",".join, rows)))
