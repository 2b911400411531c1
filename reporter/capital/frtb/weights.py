"""The risk weights of delta and vega (MAR21)."""

from dataclasses import dataclass

from reporter.config.frtb import FrtbRules
from reporter.inputs.sensitivities import COVERED_BUCKET, FLAT, TENORS, grade_of, tenor_names

_RATES_TENORS = tenor_names(TENORS["rates"])
_SMALL_OR_OTHER_EQUITY = ("9", "10", "11")


@dataclass(frozen=True)
class Weights:
    """For a bank that reports in `currency`."""

    rules: FrtbRules
    currency: str

    def delta(
        self, risk: str, bucket: str, tenor: str = "", detail: str = "", rating: str = ""
    ) -> float:
        rules = self.rules
        match risk:
            case "rates":
                place = -1 if tenor in FLAT else _RATES_TENORS.index(tenor)
                return rules.rates_weights[place] / self._rates_relief(bucket)
            case "credit" if bucket == COVERED_BUCKET and grade_of(rating) in ("AAA", "AA"):
                return rules.credit_covered_weight
            case "credit":
                return rules.credit_weights[int(bucket) - 1]
            case "equity":
                share = rules.equity_repo_share if detail == "repo" else 1.0
                return share * rules.equity_weights[int(bucket) - 1]
            case "commodity":
                return rules.commodity_weights[int(bucket) - 1]
        is_liquid = {bucket, self.currency} <= set(rules.fx_relief_currencies)
        return rules.fx_weight / (rules.fx_relief if is_liquid else 1.0)

    def vega(self, risk: str, bucket: str) -> float:
        if risk == "equity":
            risk = "other_equity" if bucket in _SMALL_OR_OTHER_EQUITY else "large_equity"
        return float(dict(self.rules.vega_weights)[risk])  # type: ignore[arg-type]

    def curvature_shock(self, risk: str, bucket: str) -> float:
        """For rates, a parallel shift by the highest weight; else a share of the price."""
        if risk == "rates":
            return max(self.rules.rates_weights[:-1]) / self._rates_relief(bucket)
        return self.delta(risk, bucket)

    def _rates_relief(self, currency: str) -> float:
        is_relieved = currency in (self.currency, *self.rules.rates_relief_currencies)
        return self.rules.rates_relief if is_relieved else 1.0
