"""A ChemStation `.D` folder: its signals as the channels of one injection, or else its report."""

from dataclasses import replace

from chromtui.formats import agilent_ch, agilent_report
from chromtui.formats.model import Chromatogram
from chromtui.formats.recognition import files_in, recognise
from chromtui.formats.source import TRUNCATED, Source
from chromtui.messages import UserError, inside


def read(source: Source) -> list[Chromatogram]:
    runs = []
    for path in files_in(source.path):
        with inside(path.name):
            if path.suffix.lower() != ".ch":
                return agilent_report.read(replace(source, path=path))
            if recognise(path) != "agilent_ch":
                raise UserError(TRUNCATED)
            runs += agilent_ch.read(replace(source, path=path))
    return [replace(runs[0], channels=tuple(run.channels[0] for run in runs))]
