"""Clues to weighted answers, by a book's rules. Free of torch."""

from __future__ import annotations

import unicodedata
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from itertools import islice, product
from typing import NamedTuple

from acrosser.engine.rules.arithmetic import COUNTING
from acrosser.engine.rules.book import WORD, Book, Rule
from acrosser.engine.rules.letters import ON_WORD, SOURCE_LENGTHS
from acrosser.engine.rules.operations import OPERATIONS
from acrosser.engine.rules.reading import Reading

LONGEST_CLUE = 160  # characters; a longer one is a definition
LONGEST_WORD = 40
MOST_READINGS = 12  # of one clue by one rule
GOOD = 0.4

Question = tuple[str, int]  # a clue and the length of its answer
Ask = Callable[[list[Question]], Sequence[Mapping[str, float]]]


class Match(NamedTuple):
    rule: Rule
    tight: bool
    chance: float  # that the answer is among these
    answers: dict[str, float]  # they sum to one


class Pending(NamedTuple):
    """A two-step rule that waits for the answers to the rest of its clue."""

    rule: Rule
    tight: bool
    chance: float
    questions: list[Question]


def band(length: int) -> int:
    """The place of a length in a rule's figures."""
    return min(max(length, 2), 4) - 2


def _scaled(weights: Mapping[str, float]) -> dict[str, float]:
    total = sum(weights.values())
    return {answer: weight / total for answer, weight in weights.items()}


def heard(matches: Sequence[Match]) -> list[Match]:
    """A good match silences those less than half as good, and a good tight one the loose ones that are no better."""
    good = [match for match in matches if match.chance >= GOOD]
    return [m for m in matches if not any(g.chance > m.chance * (1 if g.tight > m.tight else 2) for g in good)]


def combine(matches: Sequence[Match]) -> tuple[dict[str, float], float]:
    """Weights and a confidence. Rules are rival readings, so odds add up, but not those of one answer."""
    odds: dict[str, float] = {}
    for match in heard(matches):
        for answer, share in match.answers.items():
            odds[answer] = max(odds.get(answer, 0.0), share * match.chance / (1 - match.chance))
    total = sum(odds.values())
    return _scaled(odds), total / (1 + total)


class Matcher:
    def __init__(self, book: Book) -> None:
        self.book = book
        self._rules: list[dict[str, list[Rule]]] = [defaultdict(list) for _ in range(3)]  # by band and first cue
        for rule, (n, rules) in product(book.rules, enumerate(self._rules)):
            if rule.tight[n] or rule.loose[n]:
                rules[rule.cues[0] if rule.cues else ""].append(rule)

    def match(self, questions: Sequence[Question], ask: Ask | None = None) -> list[list[Match]]:
        """The rules that apply to each. ``ask`` is called at most once, with questions in ascending length."""
        steps = [self._first_step(*question) for question in questions]
        wanted = {question for _, waiting in steps for pending in waiting for question in pending.questions}
        inner = sorted(wanted, key=lambda question: question[::-1])
        replies = ask(inner) if ask and inner else [{}] * len(inner)
        known = {question: self._blend(question, reply) for question, reply in zip(inner, replies, strict=True)}
        for (_, length), (matches, waiting) in zip(questions, steps, strict=True):
            for rule, tight, chance, asked in waiting:
                weights: dict[str, float] = defaultdict(float)
                for word, weight in (item for question in asked for item in known[question].items()):
                    made = [text for text in dict.fromkeys(ON_WORD[rule.do](word, length)) if len(text) == length]
                    for text in made:
                        weights[text] += weight / len(made)
                if weights:
                    matches.append(Match(rule, tight, chance, _scaled(weights)))
        return [matches for matches, _ in steps]

    def _blend(self, question: Question, reply: Mapping[str, float]) -> dict[str, float]:
        """The other experts' answers with the rules' own."""
        own, sure = combine(self._first_step(*question)[0])
        weights = {word: (1 - sure) * chance for word, chance in reply.items() if chance > 1e-9}
        return weights | {word: weights.get(word, 0.0) + sure * share for word, share in own.items()}

    def _first_step(self, text: str, length: int) -> tuple[list[Match], list[Pending]]:
        matches, waiting = list[Match](), list[Pending]()
        if len(text) > LONGEST_CLUE or length < 2:
            return matches, waiting
        text = unicodedata.normalize("NFC", self.book.alphabet.mend(text))
        written = WORD.findall(text)
        if not written or max(map(len, written)) > LONGEST_WORD:
            return matches, waiting
        words = tuple(map(self.book.fold, written))
        found, n = self.book.find(words), band(length)
        meant = [i for i, word in enumerate(words) if word not in self.book.fillers and word.isalnum()]
        counts = any(
            self.book.numbers.is_number(word) for word in words if word not in self.book.fillers or word == words[-1]
        )
        for rule in (rule for cue in ("", *found) for rule in self._rules[n].get(cue, ())):
            if rule.do in COUNTING and not counts or not all(map(found.__contains__, rule.cues)):
                continue
            if not rule.cues and rule.do not in COUNTING and len(meant) > rule.words + rule.spare:
                continue
            readings: dict[bool, list[Reading]] = {True: [], False: []}
            for hits in islice(product(*(found[cue] for cue in rule.cues)), MOST_READINGS):
                taken = {i for hit in hits for i in range(hit.start, hit.stop)}
                content = [words[i] for i in meant if i not in taken]
                extra = 0 if rule.do in COUNTING else len(content) - rule.words
                if extra <= rule.spare and len(taken) == sum(hit.stop - hit.start for hit in hits):
                    rest = [i for i in range(len(words)) if i not in taken]
                    reading = Reading(self.book, rule, length, written, words, found, hits, rest, content)
                    readings[extra <= 0].append(reading)
            for tight, chance in ((True, rule.tight[n]), (False, rule.loose[n])):
                if not (chance and readings[tight]):
                    continue
                if rule.two_step:
                    waiting.append(Pending(rule, tight, chance, list(_inner(text, readings[tight][0]))))
                    break
                if answers := self._answers(readings[tight], length):
                    matches.append(Match(rule, tight, chance, answers))
                    break
        return matches, waiting

    def _answers(self, readings: Iterable[Reading], length: int) -> dict[str, float]:
        made = Counter[str]()
        for reading in readings:
            made.update(OPERATIONS[reading.rule.do](reading))
        return _scaled({text: n for text, n in made.items() if len(text) == length and self.book.alphabet.spells(text)})


def _inner(text: str, reading: Reading) -> Iterator[Question]:
    """The clue without its cues, at each length that the rule could start from."""
    spans = [word.span() for word in WORD.finditer(text)]
    for hit in sorted(reading.hits, reverse=True):
        text = text[: spans[hit.start][0]] + text[spans[hit.stop - 1][1] :]
    rest = " ".join(text.replace("()", "").split()).strip(" :;,.!?…-–")
    if reading.content:
        yield from ((rest, length) for length in SOURCE_LENGTHS[reading.rule.do](reading.length))
