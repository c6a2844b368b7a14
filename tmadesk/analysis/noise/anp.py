"""The Aircraft Noise and Performance (ANP) database, and which of its aircraft flies each ICAO type."""

from dataclasses import dataclass, field, replace

from tmadesk.analysis.noise.source import Source

_SAME_AIRCRAFT = """
    A306:A300-622R A30B:A300B4-203 A310:A310-304 A319:A319-131 A320:A320-211 A321:A321-232 A333:A330-301 A342:A340-211
    A346:A340-642 A359:A350-941 A388:A380-861 B38M:7378MAX B712:717200 B733:7373B2 B734:737400 B735:737500 B737:737700
    B738:737800 B742:74720B B744:747400 B748:7478 B752:757RR B753:757300 B762:767CF6 B763:767300 B764:767400
    B772:777200 B773:777300 B77W:7773ER B788:7878R B462:BAE146 B463:BAE300 CRJ9:CRJ9-ER DC10:DC1030 E145:EMB145
    E170:EMB170 E190:EMB190 E195:EMB195 E75L:EMB175 F100:F10065 MD11:MD11GE MD81:MD81 MD82:MD82 MD83:MD83 MD90:MD9028
    ASTR:IA1125 BE40:MU3001 C25C:CNA525C C510:CNA510 C550:CNA500 C55B:CNA55B C560:CNA560U C56X:CNA560XL C650:CIT3
    C680:CNA680 C750:CNA750 CL60:CL601 EA50:ECLIPSE500 GLF4:GIV GLF5:GV LJ35:LEAR35
    A748:HS748A AT75:ATR72 B190:1900D C130:C130 C208:CNA208 C441:CNA441 D228:DO228 D328:DO328 DH8A:DHC8 DH8C:DHC830
    DHC6:DHC6 DHC7:DHC7 E120:EMB120 PAY3:PA42 SF34:SF340 SH33:SD330
    BE58:BEC58P C172:CNA172 C182:CNA182 PA30:PA30
"""
_SAME_FAMILY = """
    A318:A319-131 A19N:A319-131 A20N:A320-232 A21N:A321-232 A332:A330-301 A338:A330-343 A339:A330-343 A343:A340-211
    A345:A340-642 A35K:A350-941 B37M:7378MAX B39M:7378MAX B3XM:7378MAX B736:737700 B739:737800 B77L:7773ER B789:7878R
    B78X:7878R RJ85:BAE146 RJ1H:BAE300 CRJ1:CL601 CRJ2:CL601 CRJ7:CRJ9-ER CRJX:CRJ9-LR E135:EMB145 E75S:EMB175
    F70:F10062 MD87:MD82 MD88:MD83 C525:CNA525C C25A:CNA525C C25B:CNA525C C68A:CNA680 GLF6:GV AT43:ATR72 AT45:ATR72
    AT46:ATR72 AT72:ATR72 AT73:ATR72 AT76:ATR72 DH8B:DHC8 DH8D:DHC830 SH36:SD330
"""
ANP_ID = dict(pair.split(":") for pair in _SAME_AIRCRAFT.split())
_RELATIVE_ID = dict(pair.split(":") for pair in _SAME_FAMILY.split())


@dataclass(frozen=True, eq=False)
class Anp:
    """`sources` are by ANP id. `substitutions` give ICAO types an ANP id and an offset in dB, and come first."""

    sources: dict[str, Source]
    substitutions: dict[str, tuple[str, float]] = field(default_factory=dict)

    def source(self, icao_type: str, flown_as: str = "") -> tuple[Source, str | None] | None:
        """The type's source, or else that of the type flown for it, and a note if another aircraft stands in."""
        icao_type = icao_type.strip().upper()
        choices = (*self._choices(icao_type), *self._choices(flown_as))
        anp_id, offset_db = next((choice for choice in choices if choice[0] in self.sources), ("", 0.0))
        if not anp_id:
            return None
        note = None
        if offset_db or ANP_ID.get(icao_type) != anp_id:
            note = f"{icao_type or 'no type'} as {anp_id}" + (f" {offset_db:+.1f} dB" if offset_db else "")
        return replace(self.sources[anp_id], offset_db=offset_db), note

    def _choices(self, icao_type: str) -> tuple[tuple[str, float], ...]:
        own = ANP_ID.get(icao_type) or _RELATIVE_ID.get(icao_type, "")
        return self.substitutions.get(icao_type, ("", 0.0)), (own, 0.0)
