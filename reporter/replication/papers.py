"""All five, with the files that they were computed from."""

from dataclasses import replace

from reporter.load.files import Originals
from reporter.replication import abbasov, cbar, huseynov, kravets, obadovic
from reporter.replication.comparing import PRINTED, Sources
from reporter.results.replication import Paper, Replication

_PAPERS = {
    "abbasov": abbasov.comparisons,
    "cbar": cbar.comparisons,
    "huseynov": huseynov.comparisons,
    "obadovic": obadovic.comparisons,
    "kravets": kravets.comparisons,
}


def replicate_papers() -> tuple[Replication, Originals]:
    sources = Sources()
    papers = [Paper(id=id, comparisons=list(compare(sources))) for id, compare in _PAPERS.items()]
    originals = replace(sources.files.kept, settings=sources.printed_file, settings_name=PRINTED)
    return Replication(papers=papers), originals
