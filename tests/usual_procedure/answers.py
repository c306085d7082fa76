"""Answers to the form that makes a procedure."""

from procedures.session.usual_procedure.questions import answered


def _under(key, **answers):
    return {key: answers.pop("it", "yes"), **{f"{key}.{name}": text for name, text in answers.items()}}


def detector(number, which, **answers):
    limits = {"rsd_retention": "0,5", "rsd_area": "3", "change_area": "5"}
    return _under(f"detector{number}", it=which, **limits | answers)


def sample(source, low, high, **more):
    return {"substance": "гексадекан", "source": source, "from": low, "to": high, **more}


FID = {"noise": "1е-13", "drift": "5e-12", "detection_limit": "1,5·10⁻¹²"}
TCD = {"noise": "5 мкВ", "drift": "0,1 мВ/ч", "detection_limit": "5e-9"}
_TYPED = {
    "designation": "МП 45-2026",
    "title": "Хроматографы газовые",
    "detectors": "2",
    **_under("inspection", clause="7"),
    **_under("trial"),
    **_under("software", name="Аналитик", rule="described", checked="no"),
    "settle": "no",
    **_under("baseline", duration="30", noise="yes", drift="yes"),
    **_under("detection"),
    **_under("injections", count="5", retention="yes", height="no", area="yes"),
    **_under("stability", wait="8", count="3", retention="no", height="no", area="yes", formula="rise"),
    **detector(1, "fid", **FID, **sample("weighed", "20", "25")),
    **detector(2, "tcd", **TCD, **sample("gas", "0,1", "0,5", substance="пропан", molar_mass="44,1")),
}


def usual(changed=None):
    """A gas chromatograph with two detectors and a wait of 8 hours."""
    return answered(_TYPED | (changed or {}))
