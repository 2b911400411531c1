"""All five, with the files that they were computed from."""

from reporter.load.files import Files, Originals
from reporter.replication import abbasov, cbar, huseynov, kravets, obadovic
from reporter.replication.comparing import Sources
from reporter.results.replication import Paper, Replication

_PAPERS = {
    "abbasov": abbasov.comparisons,
    "cbar": cbar.comparisons,
    "huseynov": huseynov.comparisons,
    "obadovic": obadovic.comparisons,
    "kravets": kravets.comparisons,
}


def replicate_papers(files: Files | None = None) -> tuple[Replication, Originals]:
    """From the tables that ship with the product, or else from those of `files`."""
    sources = Sources(files)
    papers = [Paper(id=id, comparisons=list(compare(sources))) for id, compare in _PAPERS.items()]
    return Replication(papers=papers), sources.files.kept
