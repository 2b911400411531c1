"""Which returns a bank gets, and what it must be told of them."""

from collections.abc import Callable, Sequence

from reporter.errors import Fault, InputError
from reporter.render.languages import formats_in
from reporter.render.plain import terminal_lines
from reporter.render.returns.corep_workbook import corep_workbook
from reporter.render.returns.layout import framework
from reporter.render.returns.open_position import open_position_workbook
from reporter.render.returns.package import package
from reporter.results import Results
from reporter.results.style import Style

_QUARTER_ENDS = ("03-31", "06-30", "09-30", "12-31")


def make_returns(
    results: Results, languages: Sequence[str], *, asked: bool
) -> tuple[dict[str, bytes], list[str]]:
    """The files, and warnings. Unless they are `asked` for, no date stops the build."""
    returns, day, files, warnings = results.returns, results.as_of, {}, list[str]()
    assert returns
    for language in languages:
        formats = formats_in(language, results)
        mark = _mark(results, formats.translations.gettext)
        files[f"returns/open-position-{language}.xlsx"] = open_position_workbook(
            results, returns, formats, mark
        )
    if not (corep := returns.corep):
        return files, warnings
    layout = framework()
    if not layout.first <= day <= layout.last:
        cause = f"COREP's framework covers {layout.first} to {layout.last}, and not {day}."
        if asked and corep.lei:
            remedy = "Choose another date; or for the open-position return alone, leave out `lei`."
            raise InputError(Fault("outside_framework", cause, remedy))
        return files, [f"{cause} Its templates are not made."]
    if f"{day:%m-%d}" not in _QUARTER_ENDS:
        warnings.append(f"COREP is filed for the end of a quarter, and {day} is none.")
    if corep.lei:
        name, data = package(corep, day, results.bank.currency)
        files[f"returns/{name}"] = data
    else:
        warnings.append("COREP's xBRL-CSV package needs `lei` and `country`, under [bank].")
    warnings += [text for _, text in terminal_lines("returns", r=results)]
    files["returns/corep.xlsx"] = corep_workbook(results, corep, _mark(results, str), warnings)
    return files, warnings


def _mark(results: Results, _: Callable[[str], str]) -> str:
    style = results.style or Style()
    secret = _("Confidential") if style.confidential is True else style.confidential
    marks = [
        style.draft and _("Draft"),
        secret,
        results.bank.fictional and _("This bank is fictional."),
    ]
    return " · ".join(one for one in marks if one)
