"""Find the twists under which badly fitting slots would fit their clues and crossings. The key plays no part."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np
import torch

from acrosser.conf.schema import Config
from acrosser.engine.first_pass import FirstPass
from acrosser.engine.tricks.probe import Fit, Probe, probe
from acrosser.engine.tricks.theme import Theme
from acrosser.engine.tricks.twists import Twist, runs_of
from acrosser.kernels.splice import splices
from acrosser.kernels.threads import over_rows

SOFTEN = 3e-3  # of each message is letter frequency: beside a trick, the crossings have been misled too
SPLICE_FLOOR = 3e-7  # about one wrong crossing
SPLICES = 4  # for each slot and extra length
PROBES = 3  # of each kind for each slot
FIRST_SUSPECTS = 6  # the rest are looked at only if these show something
MILD = -4.0  # the strain that makes a slot suspect once a trick is likely
NEGOTIATED_CELLS, NEGOTIATED_LETTERS, NEGOTIATIONS = 8, 5, 3
KIN_WORDS, A_LETTER = 150, 1.2  # words like those found are tried too; nats that a slot forgives for each letter
AGREED = 0.3  # the belief in a negotiated string that earns it a probe
ECHO_CELLS = 50  # where a rebus string that has been found is tried again


class Detector:
    def __init__(self, first: FirstPass, config: Config) -> None:
        self.first, self.wiring, self.config = first, first.wiring, config
        self.models, self.unigram = first.unlisted.models, first.unlisted.unigram.cpu().numpy()
        incoming = first.beliefs.incoming.cpu().numpy()
        self._messages = (1 - SOFTEN) * incoming / incoming.sum(1, keepdims=True) + SOFTEN * self.unigram

    def _slot(self, puzzle: int, run: int) -> int:
        return int(self.wiring.run_slots.row(puzzle)[run])

    def messages(self, puzzle: int, run: int) -> np.ndarray:
        slot = self._slot(puzzle, run)
        return self._messages[slice(*self.wiring.slot_cells.starts[slot : slot + 2])]

    def _longer(self, suspects: Sequence[tuple[int, int]]) -> Iterator[tuple[int, int, int, str, float]]:
        """(puzzle, run, place, the letters that share that cell, a rough log weight) from the listed answers."""
        by_length = defaultdict(list)
        for suspect in suspects:
            by_length[len(self.messages(*suspect))].append(suspect)
        for L, group in by_length.items():
            messages = np.stack([self.messages(*suspect) for suspect in group])
            query = self.first.verdict.query[[self._slot(*suspect) for suspect in group]]
            for extra in range(1, self.config.tricks.longest):
                answers = self.models.vocabulary[L + extra]
                if not len(answers):
                    continue
                frequency = self.models.keep(("frequency", L + extra), answers.log_frequency)
                logits = (query @ self.models.answer_vectors(L + extra).T).cpu().add_(torch.from_numpy(frequency))
                prior = logits.softmax(1).numpy()
                weights, items = np.zeros((len(group), SPLICES)), np.zeros((len(group), SPLICES), np.int64)
                over_rows(splices, len(group), answers.codes, prior, messages, SPLICE_FLOOR, weights, items)
                for row, n in zip(*np.nonzero(weights), strict=True):
                    answer, place = divmod(int(items[row, n]), L)
                    letters = self.models.alphabet.decode(answers.codes[answer, place : place + extra + 1])
                    puzzle, run = group[row]
                    yield puzzle, run, place, letters, float(np.log(weights[row, n]))

    def _guesses(
        self, suspects: Sequence[tuple[int, int]], plain: dict[tuple[int, int], Fit], hints: dict[int, float]
    ) -> Iterator[tuple[int, Twist]]:
        """The few twists of each suspect that are worth a probe."""
        letters_of, rough = self.models.alphabet.letters, defaultdict(list)
        for p, run, place, letters, weight in self._longer(suspects):
            weight, message = weight - plain[p, run].log_z, self.messages(p, run)[place]
            if weight < hints[p]:
                continue
            opens, closes = np.log(message[[letters_of.index(letters[0]), letters_of.index(letters[-1])]])
            rough[p, run, "rebus"].append(Twist("rebus", run, place, letters, weight))
            rough[p, run, "hidden"].append(Twist("hidden", run, place + 1, letters[1:], weight + opens))
            rough[p, run, "hidden"].append(Twist("hidden", run, place, letters[:-1], weight + closes))
        for (p, _, kind), twists in rough.items():
            ranked = sorted((t for t in twists if t.gain >= hints[p]), key=lambda t: -t.gain)
            yield from ((p, twist) for twist in ranked[: PROBES if kind == "rebus" else 1])
        turned = [self.messages(*suspect)[::-1].argmax(1) for suspect in suspects]
        for (p, run), codes in zip(suspects, turned, strict=True):
            both = self.models.lexicon.split(np.stack([codes, codes[::-1]]).astype(np.uint8)).score
            if both[0] > both[1] - 2:
                yield p, Twist("reversed", run)

    def _altered(self, p: int, twist: Twist) -> list[tuple[str, np.ndarray]]:
        """The clue and messages of each run that a twist changes."""
        reading, asked = self.wiring.readings[p], []
        codes = self.models.alphabet.encode([twist.letters], len(twist.letters))[0]
        spelt = np.maximum(np.eye(len(self.unigram), dtype=np.float32)[codes], 1e-9)
        for run in runs_of(reading, twist):
            old = self.messages(p, run)
            if twist.kind == "rebus":
                place = reading.runs[run].units.index(reading.runs[twist.run].units[twist.place])
                new = np.concatenate([old[:place], spelt, old[place + 1 :]])
            else:
                new = old[::-1] if twist.kind == "reversed" else np.insert(old, [twist.place] * len(spelt), spelt, 0)
            asked.append((reading.runs[run].clue, new))
        return asked

    def _weigh(self, guesses: list[tuple[int, Twist]], plain: dict[tuple[int, int], Fit]) -> list[tuple[int, Twist]]:
        """Each guess with its gain over the reading as it stands."""
        readings = self.wiring.readings
        touched = [[(p, run) for run in runs_of(readings[p], twist)] for p, twist in guesses]
        self._fill(plain, [pair for pairs in touched for pair in pairs])
        fits, weighed = (
            iter(probe(self.first, self.config, [asked for guess in guesses for asked in self._altered(*guess)])),
            [],
        )
        for (p, twist), pairs in zip(guesses, touched, strict=True):
            gain = sum(next(fits).log_z - plain[pair].log_z for pair in pairs)
            if twist.kind == "rebus":  # the slots must agree on the cell, and only one of them pays for its letters
                unit, crossings = readings[p].runs[twist.run].units[twist.place], len(pairs) - 1
                free = [plain[p, run].free[readings[p].runs[run].units.index(unit)] for _, run in pairs]
                codes = self.models.alphabet.encode([twist.letters], len(twist.letters))[0]
                agreed = (np.prod(free, 0, dtype=np.float64) / self.unigram**crossings).sum()
                gain -= np.log(agreed + 1e-30) + crossings * np.log(self.unigram[codes]).sum()
            weighed.append((p, twist._replace(gain=float(gain))))
        return weighed

    def _fill(self, plain: dict[tuple[int, int], Fit], wanted: Sequence[tuple[int, int]]) -> None:
        new = [pair for pair in dict.fromkeys(wanted) if pair not in plain]
        asked = [(self.wiring.readings[p].runs[run].clue, self.messages(p, run)) for p, run in new]
        plain |= zip(new, probe(self.first, self.config, asked), strict=True)

    def _open(self, p: int, twist: Twist, altered: set[int]) -> bool:
        """A cell is widened once, and a run is turned or lengthened once."""
        reading = self.wiring.readings[p]
        if twist.kind != "rebus":
            return twist.run not in altered
        unit = reading.runs[twist.run].units[twist.place]
        return (
            reading.cells[unit] is not None
            and reading.cells.count(reading.cells[unit]) == 1
            and unit not in reading.given
        )

    def _suspects(self, p: int, strain: np.ndarray, least: float) -> list[int]:
        """Clued runs, worst first."""
        own, runs = strain[self.wiring.run_slots.row(p)], self.wiring.readings[p].runs
        return [n for n in np.argsort(-own).tolist() if runs[n].clue and own[n] > least]

    def _worst_cells(self, p: int, strain: np.ndarray) -> list[Twist]:
        """An empty rebus for each cell whose slots fit poorly, worst first."""
        where = defaultdict(list)
        for n, run in enumerate(self.wiring.readings[p].runs):
            for place, unit in enumerate(run.units):
                where[unit].append((float(strain[self._slot(p, n)]), n, place))
        ranked = sorted(((min(slots)[0] + max(slots)[0] / 2, *slots[0][1:]) for slots in where.values()), reverse=True)
        cells = [Twist("rebus", run, place) for poorness, run, place in ranked if poorness > 2 * MILD]
        return [twist for twist in cells if self._open(p, twist, set())]

    def _fluent(self, p: int, cells: list[Twist], strings: list[str]) -> list[tuple[int, Twist]]:
        """Of some strings in some cells, those that most improve how both slots split into words."""
        reading, alphabet, twists, gains = self.wiring.readings[p], self.models.alphabet, [], []
        for twist in cells if strings else ():
            unit, gain = reading.runs[twist.run].units[twist.place], np.zeros(len(strings))
            for run in runs_of(reading, twist):
                heard, place = alphabet.decode(self.messages(p, run).argmax(1)), reading.runs[run].units.index(unit)
                spelt = [heard, *(heard[:place] + string + heard[place + 1 :] for string in strings)]
                scores = self.models.lexicon.split(alphabet.encode(spelt, max(map(len, spelt)))).score
                gain += scores[1:] - scores[0] + [A_LETTER * len(string) for string in strings]
            for n in np.argsort(-gain)[:PROBES]:
                twists.append(twist._replace(letters=strings[n]))
                gains.append(gain[n])
        return [(p, twists[n]) for n in np.argsort(gains)[::-1][:ECHO_CELLS]]

    def _negotiated(self, cells: list[tuple[int, Twist]]) -> list[tuple[int, Twist]]:
        """For each cell and size, the letters that its two slots settle on between them. Neither need be listed."""
        blanks, sides = [], []
        for p, twist in cells:
            reading, runs = self.wiring.readings[p], runs_of(self.wiring.readings[p], twist)
            for size in range(2, min(self.config.tricks.longest, NEGOTIATED_LETTERS) + 1) if len(runs) == 2 else ():
                blanks.append((p, twist))
                for run in runs:
                    place = reading.runs[run].units.index(reading.runs[twist.run].units[twist.place])
                    sizes = np.where(np.arange(len(reading.runs[run].units)) == place, size, 1)
                    sides.append(
                        (reading.runs[run].clue, self.messages(p, run).repeat(sizes, 0), slice(place, place + size))
                    )
        if not sides:
            return []
        ask, messages = (
            Probe(self.first, self.config, [(clue, len(m)) for clue, m, _ in sides]),
            [m for _, m, _ in sides],
        )
        said = [np.ones_like(m[span]) for _, m, span in sides]
        for turn in range(1, NEGOTIATIONS + 1):
            for n, (_, _, span) in enumerate(sides):
                messages[n][span] = np.maximum(said[n ^ 1] / said[n ^ 1].max(1, keepdims=True), 1e-6)
            fits = ask(messages)
            beliefs = [fit.free[span] * m[span] for fit, (_, m, span) in zip(fits, sides, strict=True)]
            said = [
                (fit.free[span] / self.unigram) ** (1 + turn / 4) for fit, (_, _, span) in zip(fits, sides, strict=True)
            ]
        settled = [
            (blanks[n // 2], self.models.alphabet.decode(belief.argmax(1)), belief.max(1).prod())
            for n, belief in enumerate(beliefs)
        ]
        return list(
            dict.fromkeys(
                (p, twist._replace(letters=letters)) for (p, twist), letters, sure in settled if sure > AGREED
            )
        )

    def find(self, strain: np.ndarray, found: dict[int, list[Twist]]) -> dict[int, list[Twist]]:
        """New twists, best first, for each puzzle of ``found``, which holds those that it has already."""
        readings, plain, tricks = self.wiring.readings, dict[tuple[int, int], Fit](), self.config.tricks
        altered = {p: {twist.run for twist in twists if twist.kind != "rebus"} for p, twists in found.items()}
        hints = {p: tricks.hint + MILD * bool(twists) for p, twists in found.items()}
        suspects = {p: self._suspects(p, strain, MILD if twists else 0.0) for p, twists in found.items()}

        def scan(runs: list[tuple[int, int]]) -> list[tuple[int, Twist]]:
            self._fill(plain, runs)
            return self._weigh([g for g in self._guesses(runs, plain, hints) if self._open(*g, altered[g[0]])], plain)

        weighed = scan([(p, run) for p in found for run in suspects[p][:FIRST_SUSPECTS]])
        promising = [p for p in found if found[p] or any(q == p and t.gain > tricks.lead for q, t in weighed)]
        weighed += scan([(p, run) for p in promising for run in suspects[p][FIRST_SUSPECTS:]])
        echoes, cells = list[tuple[int, Twist]](), list[tuple[int, Twist]]()
        for p, twists in found.items():  # where a rebus is likely, look harder
            offered = [twist for q, twist in weighed if q == p and twist.kind == "rebus"]
            theme = Theme(self.models, readings[p], [t for t in twists if t.kind == "rebus"], offered, tricks)
            worst = self._worst_cells(p, strain) if theme.members else []
            repeated = [
                letters for n, (letters, count) in enumerate(theme.strings().most_common(2)) if n == 0 or count > 1
            ]
            echoes += [(p, twist._replace(letters=letters)) for twist in worst[:ECHO_CELLS] for letters in repeated]
            if max(theme.strings().values(), default=0) < 3:
                echoes += self._fluent(p, worst[:ECHO_CELLS], theme.kin(KIN_WORDS))
                cells += [(p, twist) for twist in worst[:NEGOTIATED_CELLS]]
        weighed += self._weigh([*echoes, *self._negotiated(cells)], plain)
        return {p: sorted((twist for q, twist in weighed if q == p), key=lambda twist: -twist.gain) for p in found}
