"""ICAO type designators: each one's wake category, and the modelled type of its kind and size that flies for it."""

from tmadesk.model.traffic import Wake

_FAMILIES: tuple[tuple[str, Wake, str], ...] = (
    # Airliners
    ("A318", "M", "A318 B736"),
    ("A319", "M", "A319 A148 A158"),
    ("A320", "M", "A320 MD81 MD82 MD83 MD87 MD88 MD90 T154 YK42 B721 B722 R721 R722"),
    ("A321", "M", "A321 T204"),
    ("A19N", "M", "A19N BCS1 BCS3 E290 E295"),
    ("A20N", "M", "A20N C919"),
    ("A21N", "M", "A21N MC23"),
    ("B734", "M", "B734 B731 B732 B733 B735"),
    ("B737", "M", "B737 E737 E390 KC39"),
    ("B738", "M", "B738 P8"),
    ("B739", "M", "B739"),
    ("B37M", "M", "B37M"),
    ("B38M", "M", "B38M"),
    ("B39M", "M", "B39M"),
    ("B3XM", "M", "B3XM"),
    ("B752", "M", "B752 B753"),
    ("E170", "M", "E170"),
    ("E75L", "M", "E75L E75S E175 E275"),
    ("E190", "M", "E190 SU95"),
    ("E195", "M", "E195 B461 B462 B463 RJ70 RJ85 RJ1H AN72"),
    ("CRJ9", "M", "CRJ9 CRJ7 CRJX F28 F70 F100 B712 DC91 DC92 DC93 DC94 DC95 AJ27 T134 BA11"),
    ("E145", "M", "E145 E135 E35L E45X CRJ1 CRJ2 J328 YK40"),
    # Wide bodies
    ("B763", "H", "B763 B762 B764 A306 A30B A310 A3ST B703 K35R E3TF E3CF DC85 DC86 DC87 IL62 IL76"),
    ("A332", "H", "A332 A337 A338 DC10 L101 C17"),
    ("A333", "H", "A333 A339"),
    ("A343", "H", "A343 A342 A345 A346 IL86 IL96"),
    ("A359", "H", "A359 A35K"),
    ("B772", "H", "B772 MD11"),
    ("B773", "H", "B773"),
    ("B77W", "H", "B77W B77L B778 B779"),
    ("B788", "H", "B788"),
    ("B789", "H", "B789 B78X"),
    ("B744", "H", "B744 B741 B742 B743 B74S B74R BLCF A124 C5 C5M"),
    ("B748", "H", "B748 A225"),
    ("A388", "J", "A388"),
    # Business jets
    ("GLF6", "M", "GLF6 GLF2 GLF3 GLF4 GLF5 GA4C GA5C GA6C GA7C GA8C GLEX GL5T GL7T GL8T FA6X FA7X FA8X"),
    ("E145", "M", "CL30 CL35 CL60 F2TH F900 FA50 FA20 C680 C68A C700 C750 E545 E550 G280 GALX HA4T H25C"),
    ("C550", "M", "C560 C56X C650 C25C E55P PC24 BE40 BE4W H25A H25B G150 ASTR WW24 FA10 SBR1 MU30"),
    ("C550", "M", "LJ31 LJ35 LJ40 LJ45 LJ55 LJ60 LJ70 LJ75"),
    ("C550", "L", "C550 C500 C501 C510 C525 C25A C25B C25M C551 C55B E50P EA50 HDJT PRM1 SF50 LJ23 LJ24 LJ25 L39"),
    # Turboprops
    ("AT76", "M", "AT76 AT72 AT73 AT75 ATP F50 F27 A748 AN24 AN26 AN30 AN32 A140 C295 MA60 CVLT"),
    ("AT45", "M", "AT45 AT43 AT44 AT46 DH8A DH8B DH8C DHC7 CN35 CL2T"),
    ("DH8D", "M", "DH8D SB20 C27J C160"),
    ("SF34", "M", "SF34 D328 E120 JS41 SH33 SH36 C212"),
    ("C130", "M", "C130 C30J AN12 L188 P3 IL18"),
    ("C130", "H", "A400 AN22"),
    ("BE20", "M", "B190 JS31 JS32 SW4"),
    ("BE20", "L", "BE20 BE30 B350 BE9L BE9T BE10 BE99 C425 C441 F406 PAY1 PAY2 PAY3 PAY4 P180 MU2 SW2 SW3"),
    ("BE20", "L", "AC90 AC95 D228 E110 E121 L410"),
    ("PC12", "L", "PC12 TBM7 TBM8 TBM9 P46T M600 M700 EPIC PC7 PC9 PC21 TEX2"),
    ("C208", "L", "C208 DHC6 KODI PC6T P750 BN2T SC7 AN28 Y12 DH2T DH3T"),
    # Piston aircraft
    ("BE58", "M", "DC3 DC4 DC6"),
    ("BE58", "L", "BE58 BE55 BE60 BE76 C303 C310 C337 C340 C402 C404 C414 C421 DA42 DA62 P68 PA23 PA27 PA30"),
    ("BE58", "L", "PA31 PA34 PA44 AEST AC50 P212"),
    ("SR22", "L", "SR22 SR20 S22T BE33 BE35 BE36 C210 P210 C240 COL4 M20P M20T PA24 PA32 P32R PA46 TB20 TB21 DA50"),
    ("SR22", "L", "RV6 RV7 RV8 RV10"),
    ("C172", "L", "C172 C150 C152 C177 C180 C182 C185 C206 C72R C82R DA20 DV20 DA40 DR40 P28A P28B P28R P28T PA18"),
    ("C172", "L", "PA28 PA38 TB10 TOBA AA5 G115 BN2P TRIS P06T DHC2 AN2 GA8"),
    # Helicopters fly as the slow aeroplane with their kind of engine
    ("C208", "L", "A109 A119 A139 A169 AS50 AS55 AS65 B06 B407 B412 B429 EC20 EC30 EC35 EC45 EC55 H160 S76"),
    ("C208", "M", "A189 AS32 EC25 EC75 S92 H60 H47 NH90 EH10 MI8"),
    ("C172", "L", "R22 R44"),
)

DESIGNATORS: dict[str, tuple[str, Wake]] = {
    designator: (model, wake) for model, wake, designators in _FAMILIES for designator in designators.split()
}

MODEL_BY_WAKE: dict[Wake, str] = {"L": "BE20", "M": "A320", "H": "A333", "J": "A388"}
"""What flies for a type that is blank or not listed."""
