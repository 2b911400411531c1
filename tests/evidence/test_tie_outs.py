import json

import pytest

import reporter
from reporter.evidence.tie_outs import tie_out
from reporter.results import Results

# A figure that each tie-out must guard.
GUARDED = {
    "position_value": "positions 0 price",
    "open_position": "book fx_open value",
    "pv01": "tenors 0 pv01",
    "exposure": "workings factors 4 quantity -1",
    "normal_var": "var 1 var",
    "historical_var": "var 13 var",
    "components": "decomposition 0 parts 0 component",
    "exceptions": "backtests 0 exceptions",
    "change": "change var markets",
    "fx_charge": "capital standardised fx",
    "standardised": "capital standardised equity",
    "gamma": "capital standardised options 0 gamma_impact",
    "internal_model": "capital internal_model multiplier",
    "frtb": "capital frtb default_buckets 0 weighted_long",
    "frtb_parts": "capital frtb drivers 0 charge",
    "frtb_bucket": "capital frtb worked correlations 4 4",
    "open_position_return": "returns days 0 overall",
    "mr1": "pillar3 mr1 total",
    "ratio": "capital ratio_after",
    "stress_ratio": "stress 0 loss",
    "buckets": "repricing buckets 0 gap",
    "gap_var": "gap 0 var",
}


@pytest.mark.parametrize("check", GUARDED)
def test_each_catches_a_wrong_figure(demo, check):
    whole = node = json.loads(demo.results.to_json())
    *steps, last = (
        int(one) if one.lstrip("-").isdigit() else one for one in GUARDED[check].split()
    )
    for step in steps:
        node = node[step]
    node[last] += 1 if isinstance(node[last], int) else 0.001 * node[last]
    with pytest.raises(reporter.BuildError, match=f"`{check}` failed"):
        tie_out(Results.model_validate(whole))


def test_the_demo_has_every_one(demo):
    assert {one.id for one in demo.results.evidence.tie_outs} == set(GUARDED)
