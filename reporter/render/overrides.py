"""A bank's own templates. Each replaces named blocks of one report, or of all of them."""

import posixpath
import traceback
from collections.abc import Iterator, Mapping

from jinja2 import TemplateSyntaxError, nodes

from reporter.errors import Fault, InputError, suggest
from reporter.render.environment import environment
from reporter.render.languages import ENGLISH, formats_in
from reporter.results.style import OPTIONAL_SECTIONS

_ALL = "all"
_IN_EVERY_REPORT = ("styles", "print_styles", "cover", "sign_off", "closing")
_ADVICE = "The settings page of the manual says what a template may use."


def blocks_of(report: str) -> tuple[str, ...]:
    abstract = () if report in (_ALL, "board") else ("abstract",)
    return (*_IN_EVERY_REPORT, *abstract, *OPTIONAL_SECTIONS.get(report, ()))


def check(templates: Mapping[str, str]) -> None:
    """Raises with every fault that shows without running them."""
    if faults := [fault for path, text in templates.items() for fault in _faults(path, text)]:
        raise InputError(*faults)


def chain(report: str, templates: Mapping[str, str]) -> dict[str, str]:
    """Those for this report, by a name of their own. Each extends the one before it."""
    linked, parent = {}, f"{report}/report.html"
    for wanted in (_ALL, report) if report in OPTIONAL_SECTIONS else ():
        for path, text in templates.items():
            if _stem(path) == wanted:
                # On the first line, so that the lines keep their numbers.
                linked[f"own/{wanted}"] = f'{{% extends "{parent}" %}}{text}'
                parent = f"own/{wanted}"
    return linked


def blamed(error: Exception, report: str, templates: Mapping[str, str]) -> InputError:
    """A failure of a page that rendered without the bank's templates."""
    paths = [path for path in templates if _stem(path) in (_ALL, report)]
    frames = traceback.extract_tb(error.__traceback__)
    rows = [frame.lineno for frame in frames if frame.filename == "<template>"]
    cause = f"the template fails: {error}."
    return InputError(
        Fault("bad_template", cause, _ADVICE, " or ".join(paths), row=next(reversed(rows), None))
    )


def _faults(path: str, text: str) -> Iterator[Fault]:
    def fault(cause: str, remedy: str, row: int | None = None) -> Fault:
        return Fault("bad_template", cause, remedy, path, row=row)

    report, known = _stem(path), (_ALL, *OPTIONAL_SECTIONS)
    if report not in known or not path.endswith(".html"):
        names = [f"{one}.html" for one in known]
        yield fault("no report has this name.", suggest(posixpath.basename(path), names))
        return
    try:
        tree = environment(formats_in(ENGLISH), {}).parse(text)
    except TemplateSyntaxError as error:
        yield fault(f"this is not valid Jinja: {error.message}", _ADVICE, error.lineno)
        return
    for node in tree.body:
        if isinstance(node, nodes.Block) and node.name not in blocks_of(report):
            remedy = suggest(node.name, blocks_of(report))
            yield fault(f"there is no block `{node.name}`.", remedy, node.lineno)
        elif not isinstance(node, nodes.Block | nodes.Macro | nodes.Assign) and not _blank(node):
            remedy = "Put it between {% block NAME %} and {% endblock %}."
            yield fault("this stands outside a block, and would be lost.", remedy, node.lineno)


def _blank(node: nodes.Node) -> bool:
    return isinstance(node, nodes.Output) and all(
        isinstance(part, nodes.TemplateData) and not part.data.strip() for part in node.nodes
    )


def _stem(path: str) -> str:
    return posixpath.basename(path).removesuffix(".html")
