"""The aircraft landing problem: continuous times in windows, least weighted deviation, separation by pair."""
