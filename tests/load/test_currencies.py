from reporter.load import currencies


def test_no_known_heading_hides_a_currencys_name():
    assert currencies._HEADINGS.isdisjoint(currencies._names())
    assert currencies.labelled_currency("US dollar") == "USD"
    assert currencies.labelled_currency("Amount") is None
