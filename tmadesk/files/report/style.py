"""The colours of a report, which are safe for colour blindness, and the text that it can hold."""

INK = "#1c2733"
MUTED = "#5b6b7b"
RULE = "#c9d2db"
TINT = "#f1f5f9"
BEFORE = "#d97a1a"
AFTER = "#1667b1"
BETTER = "#0b7457"
WORSE = "#b8301f"
SERIES = (AFTER, BEFORE, "#009e73", "#cc79a7", "#56b4e9", "#7a7a7a")

VERDICT_COLOURS = {"better": BETTER, "worse": WORSE, "": INK}


def plain(text: str) -> str:
    """Without control characters, which XML forbids."""
    return "".join(letter if letter.isprintable() or letter == "\N{NO-BREAK SPACE}" else " " for letter in text)
