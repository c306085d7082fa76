"""What physics allows and laboratories use, in base units. A procedure file narrows these with `plausible`."""

from chromtui.messages import Msg
from procedures.definition.context import Context
from procedures.definition.fields import Bounds
from procedures.definition.model import Plausible

_PER_MINUTE = 1 / 60
_AIR = Msg("the air of a room where people work")
_MAINS = Msg("public mains")
_FLOWS = Msg("what columns and pumps work at")
_DETECTORS = Msg("what detectors of this kind give")
_PAPERS = Msg("what instruments' papers state")
_CERTIFICATES = Msg("what certificates state")
_PEAKS = Msg("what chromatographic peaks are like")
_BALANCES = Msg("what analytical balances do")

GENERAL = {
    "temperature": Bounds((-30, 60), (5, 40), _AIR),
    "humidity": Bounds((0.5, 100), (5, 95), _AIR),
    "pressure": Bounds((50, 120), (75, 108), _AIR),
    "voltage": Bounds((80, 450), (100, 250), _MAINS),
    "frequency": Bounds((40, 70), (49, 61), _MAINS),
    "helium_pressure": Bounds((0.01, 20), (0.1, 1), Msg("what a regulator gives")),
    "volume": Bounds((5e-6, 5), (1e-4, 0.1), Msg("what syringes and loops dose")),
    "gas_volume": Bounds((5e-4, 50), (0.01, 5), Msg("what gas valves dose")),
    "carrier_flow": Bounds((0.005 * _PER_MINUTE, 2000 * _PER_MINUTE), (0.1 * _PER_MINUTE, 150 * _PER_MINUTE), _FLOWS),
    "column_flow": Bounds((0.02 * _PER_MINUTE, 500 * _PER_MINUTE), (0.2 * _PER_MINUTE, 60 * _PER_MINUTE), _FLOWS),
    "split_flow": Bounds((0.02 * _PER_MINUTE, 5000 * _PER_MINUTE), (1.5 * _PER_MINUTE, 1250 * _PER_MINUTE), _FLOWS),
    "retention": Bounds((0.5, 86400), (15, 3600), _PEAKS),
    "width": Bounds((0.01, 3600), (0.2, 180), _PEAKS),
    "mass": Bounds((1e-4, 200), (2e-3, 10), _BALANCES),
    "balance_error": Bounds((1e-7, 0.1), (5e-6, 3e-3), _BALANCES),
    "weighed.content": Bounds((0.01, 100), (90, 100), _CERTIFICATES),
    "certified.content": Bounds((1e-12, 3), (1e-8, 0.1), _CERTIFICATES),
    "gas.content": Bounds((1e-6, 100), (0.01, 10), _CERTIFICATES),
    "weighed.error": Bounds((1e-4, 50), (0.005, 5), _CERTIFICATES),
    "certified.error": Bounds((1e-3, 50), (0.05, 15), _CERTIFICATES),
    "gas.error": Bounds((1e-3, 50), (0.05, 15), _CERTIFICATES),
    "tolerance": Bounds((1e-3, 20), (0.02, 5), Msg("what volumetric ware has")),
    "rsd_retention": Bounds((1e-3, 50), (0.02, 5), _PAPERS),
    **dict.fromkeys(("rsd_height", "rsd_area"), Bounds((1e-2, 50), (0.1, 12), _PAPERS)),
    **dict.fromkeys(("change_retention", "attenuator_error"), Bounds((1e-2, 100), (0.1, 10), _PAPERS)),
    **dict.fromkeys(("change_height", "change_area"), Bounds((1e-2, 100), (0.5, 20), _PAPERS)),
    "detection_limit g/s": Bounds((1e-18, 1e-4), (1e-15, 1e-9), _PAPERS),
    "detection_limit g/cm3": Bounds((1e-16, 1e-2), (1e-12, 1e-6), _PAPERS),
    "noise A": Bounds((1e-18, 1e-6), (1e-15, 1e-10), _DETECTORS),
    "noise V": Bounds((1e-10, 1), (2e-8, 1e-3), _DETECTORS),
    "noise AU": Bounds((1e-8, 1), (5e-7, 1e-3), _DETECTORS),
    "noise RIU": Bounds((1e-12, 1e-3), (1e-10, 1e-6), _DETECTORS),
    "drift A": Bounds((1e-21, 1e-4), (1e-16, 5e-10), _DETECTORS),
    "drift V": Bounds((1e-13, 20), (1e-8, 1e-2), _DETECTORS),
    "drift AU": Bounds((1e-11, 10), (1e-7, 5e-2), _DETECTORS),
    "drift RIU": Bounds((1e-15, 1e-2), (1e-11, 2e-5), _DETECTORS),
    "height A": Bounds((1e-17, 1e-2), (1e-13, 1e-5), _DETECTORS),
    "height V": Bounds((1e-9, 1e3), (1e-6, 10), _DETECTORS),
    "height AU": Bounds((1e-7, 100), (1e-4, 4), _DETECTORS),
    "height RIU": Bounds((1e-11, 1), (1e-8, 1e-3), _DETECTORS),
    "area A": Bounds((1e-17, 1), (1e-12, 1e-4), _DETECTORS),
    "area V": Bounds((1e-9, 1e5), (1e-5, 100), _DETECTORS),
    "area AU": Bounds((1e-7, 1e4), (1e-3, 100), _DETECTORS),
    "area RIU": Bounds((1e-11, 100), (2e-7, 2e-2), _DETECTORS),
    "attenuator V": Bounds((1e-8, 300), (2e-5, 1), Msg("what the source gives")),
    "attenuator A": Bounds((1e-16, 1), (1e-13, 1e-5), Msg("what the source gives")),
    "photomultiplier": Bounds((0.01, 1e4), (1, 300), _DETECTORS),
    "range": Bounds((1e-4, 300), (0.02, 12), Msg("what converters take")),
    "rate": Bounds((0.05, 1e6), (1, 1000), Msg("what converters take")),
}
_OF_SIGNAL = ("noise", "drift", "height", "area")


def narrowed(bounds: Bounds | None, stated: Plausible | None, unit: str) -> Bounds | None:
    if not stated:
        return bounds
    possible, usual = stated.read(unit)
    outer = possible or (bounds.possible if bounds else (0, float("inf")))
    inner = usual or possible
    assert inner
    return Bounds(outer, inner, stated.why if possible or not bounds else bounds.why, stated.why)


def stated(context: Context, name: str) -> Plausible | None:
    """What the procedure file says of a quantity for this detector, in the unit that its signal is in."""
    if name in _OF_SIGNAL and context.signal.unit != context.detector.unit:
        return None
    return context.detector.plausible.get(name) or context.procedure.plausible.get(name)


def bounds(context: Context, name: str) -> Bounds | None:
    units = context.detector.plausible_units()
    key = f"{name} {context.signal.unit}" if name in _OF_SIGNAL else name
    usual = GENERAL.get(f"{name} {units[name]}" if name == "detection_limit" else key)
    return narrowed(usual, stated(context, name), units.get(name, ""))
