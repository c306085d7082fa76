"""Closed verifications, and answers in the layout that other programs read from the portal. All are simulated."""

from datetime import date

from procedures.paperwork.protocol.closing import finish
from tests.records import F80, MORNING, record, run


def verified(folder, serial="SIM-1", year=MORNING.year, noise="1e-14 A", **more):
    """On 12 May of that year, for twelve months. A noise of 1e-12 A makes it unfit."""
    made = record(F80) | {"protocol_number": f"{serial}/{year}", **more}
    usual = {"model": "F80", "serial": serial, "owner": "Laboratory 1", "type_number": "00001-00"}
    made["instrument"] = usual | more.get("instrument", {})
    made["standards"] = [{**made["standards"][0], "type_number": "00002-00", "valid_until": date(2030, 1, 1)}]
    made["arshin"] = {"cipher": "ЯЯЯ", "interval_months": 12, "sticker": "00000000001"}
    made["baseline"]["noise"] = noise
    for table, key in (("conditions", "at"), ("injections", "finished"), ("stability", "started")):
        made[table][key] = made[table][key].replace(year=year)
    session = run(made, folder)
    finish(session, "en")
    return session


def accepted(number, letter="С", day="12-05-2026"):
    certificate = f"<gost:certNum>{letter}-ЯЯЯ/{day}/{number}</gost:certNum>" if letter else ""
    return f"<gost:success><gost:globalID>{number}</gost:globalID>{certificate}</gost:success>"


def rejected(why):
    return f"<gost:errors><gost:error>{why}</gost:error></gost:errors>"


def answer(folder, *replies, order=None):
    records = (f'<gost:record gost:corrId="{n + 1}">{replies[n]}</gost:record>\n' for n in order or range(len(replies)))
    path = folder / "answer.xml"
    path.write_text(
        '<?xml version="1.0" encoding="UTF-8"?>\n'
        '<gost:protocol xmlns:gost="urn://fgis-arshin.gost.ru/module-verifications/protocol/2020-06-19">\n'
        f"<gost:appProcessed>\n{''.join(records)}</gost:appProcessed></gost:protocol>\n"
    )
    return path
