"""C 18.00: traded debt instruments, a sheet a currency."""

from collections.abc import Collection

from reporter.capital.ladder import band_of, ladders, zone_of
from reporter.capital.specific import category_of, rate_of
from reporter.config.rulebook import Rules
from reporter.instruments.charges import IssuePosition, LadderPosition
from reporter.returns.corep.entries import Entries, parts_by
from reporter.returns.corep.sheet import Sheet

_CURRENCIES = (
    "EUR ALL BGN CZK DKK GBP HUF JPY - - MKD PLN RON RUB RSD SEK CHF TRY UAH USD ISK NOK EGP"
)
_SHEETS, _OTHER = {code: at for at, code in enumerate(_CURRENCIES.split(), 2)}, 25
_ZONES = {30: (40, 50, 60, 70), 80: (90, 100, 110), 120: (130, 140, 150, 160, 170, 180, 190, 200)}
_BANDS = [row for rows in _ZONES.values() for row in rows]
_CATEGORIES = {"free": 260, "short": 280, "medium": 290, "long": 300, "ordinary": 310, "worst": 320}
_GROSS, _NET, _CHARGED, _CHARGE, _WEIGHTED = 10, 30, 50, 60, 70


def debt(entries: Entries, rules: Rules, only_ladders: Collection[str] | None) -> list[Sheet]:
    """Beside a model, general risk is charged only in the currencies `only_ladders`."""
    sheets: dict[int, Sheet] = {}

    def of(currency: str) -> Sheet:
        code = _SHEETS.get(currency, _OTHER)
        return sheets.setdefault(code, Sheet("C_18.00", code))

    def counts(leg: LadderPosition) -> bool:
        return only_ladders is None or leg.currency in only_ladders

    for leg in (one for one in entries.gross(LadderPosition) if counts(one.position)):
        zone = list(_ZONES)[zone_of(band_of(leg.position, rules)) - 1]
        for row in (zone, 12 if leg.is_derivative else 13):
            of(leg.position.currency).put_by_side(row, _GROSS, leg.part)
    for leg in (one for one in entries.net(LadderPosition) if counts(one.position)):
        of(leg.position.currency).put_by_side(
            _BANDS[band_of(leg.position, rules) - 1], _NET, leg.part
        )
    for ladder in ladders(list(filter(counts, entries.charged.ladder)), rules):
        steps = {f"{ladder.currency}, {step.step}": step for step in ladder.offsets if step.amount}
        of(ladder.currency).put(20, _CHARGED, {name: step.amount for name, step in steps.items()})
        of(ladder.currency).put(20, _CHARGE, {name: step.charge for name, step in steps.items()})

    issues = {one.issue: one for one in entries.charged.issues}
    for held in entries.gross(IssuePosition):
        row = _CATEGORIES[category_of(issues.get(held.position.issue, held.position), rules)]
        of(held.position.currency).put_by_side(row, _GROSS, held.part)
    for key, parts in parts_by(entries.net(IssuePosition), lambda one: one.issue).items():
        issue = issues[key]
        sheet, row = of(issue.currency), _CATEGORIES[category_of(issue, rules)]
        sheet.put_by_side(row, _NET, parts)
        sheet.put(row, _CHARGED, {issue.name: abs(issue.value)})
        sheet.put(row, _CHARGE, {issue.name: rate_of(issue, rules) * abs(issue.value)})

    for sheet in sheets.values():
        _add_up(sheet, rules)
    if not sheets:
        return []
    listed = [sheets[code] for code in sorted(sheets)]
    total = Sheet.total_of(listed)
    if total[12, _GROSS] or total[12, _GROSS + 10]:
        total.leave([12], [_WEIGHTED], "not_split")
    return [total, *listed]


def _add_up(sheet: Sheet, rules: Rules) -> None:
    for zone, bands in _ZONES.items():
        sheet.add_rows(zone, bands, (30, 40))
    sheet.add_rows(20, list(_ZONES), (10, 20, 30, 40))
    sheet.add_rows(270, (280, 290, 300), range(10, 70, 10))
    sheet.add_rows(251, (260, 270, 310, 320), range(10, 70, 10))
    for row, rows in {11: [20], 250: [251], 10: [11, 250]}.items():
        sheet.add_rows(row, rows, [_CHARGE])
    for row in (10, 250, 251):
        sheet.scale(row, _WEIGHTED, _CHARGE, rules.charge_to_rwa)
