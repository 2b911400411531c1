"""Works the main totals out again from their parts. One that differs stops the build.

These see only the results, and share no code with the stages that made them.
"""

import math
from collections.abc import Iterator
from math import fsum
from statistics import NormalDist

import numpy as np

from reporter.base.names import name_key
from reporter.errors import BuildError
from reporter.evidence.tie_outs.case import Case
from reporter.evidence.tie_outs.frtb import frtb_cases
from reporter.evidence.tie_outs.returns import return_cases
from reporter.results import Results
from reporter.results.evidence import TieOut
from reporter.results.parsing import AnyResults
from reporter.results.sector import SectorResults

TOLERANCE = 1e-8  # of the larger figure, or of the amounts that it is made of


def tie_out(results: AnyResults) -> list[TieOut]:
    by_id: dict[str, list[Case]] = {}
    for case in _cases(results):
        if not case.gap <= TOLERANCE:
            raise BuildError(
                f"The tie-out `{case.id}` failed: {case.reported} was to be reported, and its"
                f" parts give {case.recomputed}. Nothing was written. This is a fault of the"
                " product; please report it."
            )
        by_id.setdefault(case.id, []).append(case)
    # Rounded, so that the last digit does not choose the case that is shown.
    worst = (max(cases, key=lambda case: round(case.gap, 10)) for cases in by_id.values())
    return [
        TieOut(
            id=case.id,
            unit=case.unit,
            cases=len(by_id[case.id]),
            reported=case.reported,
            recomputed=case.recomputed,
        )
        for case in worst
    ]


def _cases(results: AnyResults) -> Iterator[Case]:
    if isinstance(results, SectorResults):
        gaps = [bank.gap for bank in results.banks if bank.gap is not None]
        if results.totals.gap is not None:
            yield Case("sector_gap", results.totals.gap, sum(gaps), sum(map(abs, gaps)))
    elif isinstance(results, Results):
        if results.book:
            for check in (_positions, _from_prices, _risk, _capital, _stress):
                yield from check(results)
        for check in (frtb_cases, _ratios, return_cases, _banking_book):
            yield from check(results)


def _positions(r: Results) -> Iterator[Case]:
    assert r.book
    for one in r.positions:
        if one.currency == r.bank.currency:
            yield Case("position_value", one.value, one.amount * (one.price or 0))
    for built in r.book.open_positions:
        parts = (built.rows, built.securities, built.forwards, built.options)
        yield Case("open_position", built.value, fsum(parts), fsum(map(abs, parts)))
    values = r.open_positions()
    fx, gold = [value for code, value in values.items() if code != "XAU"], values.get("XAU", 0.0)
    size = fsum(abs(one.forwards) + abs(one.options) for one in r.book.open_positions)
    larger = (fsum(map(abs, fx)) + abs(fsum(fx))) / 2
    yield Case("open_position", r.book.fx_open.value, larger + abs(gold), size)
    slopes = [terms.pv01 for one in r.positions if (terms := one.bond or one.deal)]
    # The rates of a currency without a daily curve are no risk factors.
    if slopes and all(note.code != "outside_var" for note in r.notes):
        by_tenor = fsum(tenor.pv01 for tenor in r.tenors)
        yield Case("pv01", by_tenor, fsum(slopes), fsum(map(abs, slopes)))


def _from_prices(r: Results) -> Iterator[Case]:
    """Today's one-day VaR, from nothing but the prices and the quantities."""
    if not (w := r.workings):
        return
    count, pnl = r.parameters.window, np.array(w.others_pnl or 0.0)
    gross = fsum(one.deal.notional for one in r.positions if one.deal)
    values = {(one.type, one.instrument): one.value for one in r.positions}
    # What a deal or a security adds to, is more than its own row.
    terms = [one.deal.terms for one in r.positions if one.deal]
    shared = {name_key(str(one.get("underlying", ""))) for one in terms}
    has_legs = bool(terms or (r.book and r.book.open_positions))
    for one in w.factors:
        if one.quantity[-1]:
            prices, relative = np.array(one.price[-count - 1 :]), one.changes == "relative"
            stake = one.quantity[-1] * w.exchange_rates.get(one.currency, [1.0])[-1]
            is_shared = has_legs if one.type == "fx" else name_key(one.name) in shared
            if (one.type, one.name) in values and not is_shared:
                yield Case("exposure", values[one.type, one.name], stake * prices[-1])
            stake *= prices[-1] if relative else 1.0
            pnl = pnl + stake * np.diff(prices) / (prices[:-1] if relative else 1.0)
            gross += abs(stake)
    if not pnl.ndim:
        return
    options = r.parameters.options["historical"]
    # Figures for capital have a zero mean, whatever the settings say.
    for_capital = [(row, 0.0) for row in (r.frtb.var if r.frtb else ())]
    full = pnl + np.array(w.options_pnl or 0.0)
    for row, with_mean in [(row, 1.0) for row in r.var] + for_capital:
        root, tail = math.sqrt(row.horizon), 1 - row.confidence
        if row.method == "normal":
            spread = NormalDist().inv_cdf(row.confidence) * pnl.std(ddof=1) * root
            drift = r.parameters.mean * with_mean * pnl.mean() * row.horizon
            yield Case("normal_var", row.var or 0.0, spread - drift, 1e-3 * gross)
        elif row.method == "historical" and (row.horizon == 1 or not options["overlapping"]):
            worst = np.sort(full)[max(math.ceil(round(count * tail, 9)), 1) - 1]
            if options["quantile"] == "interpolated":
                worst = np.quantile(full, tail)
            loss = bool(options["from_mean"]) * with_mean * full.mean() - worst
            yield Case("historical_var", row.var or 0.0, loss * root, 1e-3 * gross)


def _risk(r: Results) -> Iterator[Case]:
    gross = fsum(one.deal.notional if one.deal else abs(one.value) for one in r.positions)
    for split in r.decomposition:
        parts = [part.component for part in split.parts]
        size = fsum(abs(part.standalone) for part in split.parts) + 1e-3 * gross
        yield Case("components", r.risk(split.method).var or 0.0, fsum(parts), size)
    for test in r.backtests:
        days = zip(test.daily.pnl, test.daily.var, strict=True)
        count = sum(-pnl > var + 1e-9 * abs(var) for pnl, var in days)
        count += len(test.missing_days) * (r.parameters.missing_pnl == "exception")
        yield Case("exceptions", test.exceptions, count, unit="count")
    for bridge in (r.change.var, r.change.charge) if r.change else ():
        steps = [bridge.settings, bridge.markets, bridge.positions]
        if bridge.settings is not None:
            parts = [bridge.before, *filter(None, steps)]
            yield Case("change", bridge.after, fsum(parts), fsum(map(abs, parts)))


def _capital(r: Results) -> Iterator[Case]:
    c, rule = r.capital, {one.id: one.value for one in r.rules if isinstance(one.value, float)}
    charge, model = c.standardised, c.internal_model
    assert r.book
    assert charge
    assert model
    rate = 0.0 if charge.fx_waived else rule["fx_rate"] * rule.get("fx_scalar", 1.0)
    options = fsum(one.gamma + one.vega for one in charge.options if one.risk_class == "fx")
    yield Case(
        "fx_charge", charge.fx, rate * r.book.fx_open.value + rule.get("fx_scalar", 1.0) * options
    )
    yield from _delta_plus(r, rule)
    parts = charge.fx + charge.equity + charge.interest_rate + charge.commodity
    yield Case("standardised", charge.total, parts)
    terms = (
        max(0.0, past.var[-1], model.multiplier * fsum(past.var) / len(past.var))
        for past in (model.var_history, model.stressed_var_history)
    )
    yield Case(
        "internal_model", model.total, fsum(terms) + model.specific_risk + (model.outside_var or 0)
    )
    if r.pillar3:
        yield Case("mr1", r.pillar3.mr1["total"], rule["charge_to_rwa"] * charge.total)


def _ratios(r: Results) -> Iterator[Case]:
    c, rule = r.capital, {one.id: one.value for one in r.rules if isinstance(one.value, float)}
    if c.ratio_after is None or c.total_capital is None or c.rwa is None:
        return
    binding = getattr(c, c.approach).total
    ratio = c.total_capital / (c.rwa + rule["charge_to_rwa"] * binding)
    yield Case("ratio", c.ratio_after, ratio, unit="fraction")
    for one in r.stress:
        if one.ratio_after is not None:
            move, fx = one.fx_move or 0, r.devaluation
            rwa_fx, capital_fx = (fx.rwa_fx or 0, fx.capital_fx or 0) if fx else (0, 0)
            weighted = c.rwa + rwa_fx * move + rule["charge_to_rwa"] * (one.charge_after or 0)
            lost = (one.loss or 0) + (one.credit_loss or 0) - capital_fx * move
            left = (c.total_capital - lost) / max(weighted, 1e-9 * c.rwa)
            yield Case("stress_ratio", one.ratio_after, left, abs(ratio), "fraction")


def _delta_plus(r: Results, rule: dict[str, float]) -> Iterator[Case]:
    """The gamma impacts of each class, from the Greeks of its options."""
    moves = {"fx": "fx_rate", "equity": "equity_general_rate", "commodity": "commodity_net_rate"}
    charges = r.capital.standardised.options if r.capital.standardised else []
    for name in sorted({one.risk_class for one in charges}):
        deals = (one.deal for one in r.positions if one.deal and one.deal.risk_class == name)
        impacts = [50 * (deal.gamma or 0) * rule[moves[name]] ** 2 for deal in deals]
        reported = fsum(one.gamma_impact for one in charges if one.risk_class == name)
        yield Case("gamma", reported, fsum(impacts), fsum(map(abs, impacts)))


def _stress(r: Results) -> Iterator[Case]:
    # A deal loses by its present value, and counts in the open position by its notional.
    if any(one.deal for one in r.positions):
        return
    values = r.open_positions()
    for one in r.stress:
        if one.kind == "peg_break" and one.currency:
            loss, others = one.loss or 0, one.outside_loss or 0
            position = values.get(one.currency, 0.0)
            yield Case("peg_break", loss - others, -(one.shock or 0) * position, abs(others))


def _banking_book(r: Results) -> Iterator[Case]:
    if not (book := r.banking_book):
        return
    if r.repricing:
        gaps = fsum(bucket.gap for bucket in r.repricing.buckets)
        yield Case("buckets", book.gap, gaps, abs(book.assets) + abs(book.liabilities))
    for rate in (one for one in r.rates if one.series == book.rate):
        changes = np.diff(rate.level)[-rate.window :]
        daily = changes.std(ddof=1) / math.sqrt(21 if rate.frequency == "monthly" else 1)
        for row in r.gap:
            size = abs(book.assets - book.liabilities) * math.sqrt(row.horizon)
            loss = size * NormalDist().inv_cdf(row.confidence) * daily
            yield Case("gap_var", row.var or 0.0, loss, 1e-4 * size)
