"""The ground floor: units, traces, analysis, metrology, file formats and storage."""

__version__ = "1.2.0"
