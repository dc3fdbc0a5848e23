"""A plug-in expert for clues such as "Stressed, backwards".

PYTHONPATH=examples acrosser clue "Stressed, backwards" 8 "experts.outside.plugins=[plugin:Backwards]"
"""

import re


class Backwards:
    def answer(self, clue: str, length: int, language: str) -> tuple[dict[str, float], float] | None:
        match = re.fullmatch(r"(.+?),? backwards?", clue)
        return ({match[1][::-1]: 1.0}, 0.95) if match and language == "en" else None
