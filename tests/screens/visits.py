"""Whole typed verifications of an EX1800, key by key, from the list to the PDF. The figures are simulated.

The work is entered in the evening, after it was done: only the room's time says so.
"""

TIMES = "3,0987 3,1035 3,1013 3,1043 3,1037 3,0973 3,1009 3,0971 3,0965 3,0968"
LATER_TIMES = "3,1102 3,1089 3,1131 3,1076 3,1118 3,1095 3,1124 3,1083 3,1109 3,1097"
AREAS = "329,2 324,3 325,0 330,6 325,3 329,5 328,3 330,1 326,5 326,3"
LATER_AREAS = "331,4 327,9 333,0 329,8 326,1 332,2 328,7 330,5 334,1 329,0"


def typed(*texts):
    return [key for text in texts for key in (text, "enter")]


def _visit(room_at, opening, software, certificate, dose, areas, noise):
    """Each screen's keys, after a text that it shows."""
    return [
        *opening,
        ("External inspection, clause", ["yyyyy", "enter", "enter"]),
        ("Air temperature", [*typed("21,5", "48", "99,8", room_at), "enter"]),
        ("Trial, clause", ["yy", "pagedown", "enter"]),
        ("Software identification, clause", [*software, "enter"]),
        ("Settling on the capillary, clause", ["right", "right", "enter"]),
        ("Noise and drift, clause", [*typed(noise, "0,4"), "enter"]),
        ("Done already", ["right", "right", "enter"]),
        ("Control solution, clause", [*certificate, "105", "pagedown", "enter"]),
        ("Volume injected", [*dose, "enter"]),
        (
            "t, min",
            [
                *typed(*(TIMES if areas == AREAS else LATER_TIMES).split()),
                "enter",
                *typed(*areas.split()),
                "enter",
                "enter",
            ],
        ),
        ("FIT FOR USE", ["enter"]),
        ("Close the session?", ["enter"]),
        ("Save the PDF", ["enter"]),
    ]


_HEADER = ["right", "pagedown", "1024", "pagedown", *typed("Laboratory 1"), "Verifier 1", "pagedown"]


def first(room_at, valid_until):
    opening = [
        ("New verification", ["enter"]),
        ("Serial number", [*_HEADER, "Thermohygrometer", "pagedown", valid_until, "pagedown", "enter"]),
    ]
    certificate = [*typed("99,8"), "1", "pagedown", "0,5", "pagedown"]
    return _visit(room_at, opening, typed("EX-Clarity", "8.1.0.76"), certificate, typed("20", "1"), AREAS, "0,021")


def second(room_at):
    opening = [("1024", ["down", "f3"]), ("Verify again", ["enter"])]
    return _visit(room_at, opening, [], [], [], LATER_AREAS, "0,024")
