"""The segmenter, the clue search and greedy decoding, each against a plain version."""

import itertools
import math
from collections import Counter

import numpy as np
import pytest
import torch
from kernel_cases import role, splits

from acrosser.engine.base.ragged import Ragged
from acrosser.kernels.cpu import tfidf
from acrosser.kernels.cpu.greedy import greedy_fill
from acrosser.kernels.cpu.segment import NO_WORD, UNKNOWN, WordModel, find_words, segment
from acrosser.kernels.samples import padded_words, random_lattice
from acrosser.kernels.sparse import ClueSearch

A = 3
STRINGS = [string for length in range(1, 5) for string in itertools.product(range(A), repeat=length)]


def test_the_trie_finds_words_and_weighs_branches():
    words, lattice = random_lattice(np.random.default_rng(0), A, 30, 0)
    want = [words.index(string) if string in words else -1 for string in STRINGS]
    assert find_words(padded_words(STRINGS, A), lattice.trie, A).tolist() == want
    prefixes = sorted({word[:n] for word in words for n in range(len(word) + 1)}, key=lambda p: (len(p), p))
    below = [sum(lattice.weight[w].max() for w, word in enumerate(words) if word[: len(p)] == p) for p in prefixes]
    np.testing.assert_allclose(lattice.mass, below, rtol=1e-5)


def split_score(string, spans, ids, model, follows):
    total, before = 0.0, UNKNOWN
    for (i, j), word in zip(spans, ids, strict=True):
        if word == UNKNOWN:
            text = (A, A, *string[i:j], A)
            total += model.unknown[role(i, j, len(string))]
            total += sum(model.spelling[text[n : n + 3]] for n in range(j - i + 1))
        else:
            p = math.exp(model.role[word, role(i, j, len(string))])
            if before != UNKNOWN:
                share = model.onward[word] if j < len(string) else 1 - model.onward[word]
                p = model.backoff[before] * p + follows[before, word] * share
            total += math.log(p)
        before = word
    return total


@pytest.mark.parametrize("seed", range(3))
def test_segment_finds_the_likeliest_split(seed):
    rng = np.random.default_rng(seed)
    words, lattice = random_lattice(rng, A, 14, 0, (1, 2, 3))
    V = len(words)
    follows = (rng.random((V, V)) * (rng.random((V, V)) < 0.4)).astype(np.float32)
    runs = Ragged.of([np.flatnonzero(row) for row in follows])
    spelling = np.log(rng.dirichlet(np.ones(A + 1), (A + 1, A + 1)))
    rest = follows[follows > 0], rng.random(V), rng.random(V), spelling, -rng.random(4)
    model = WordModel(
        np.log(lattice.weight), runs.starts, runs.values.astype(np.int32), *(a.astype(np.float32) for a in rest)
    )
    found, ends, scores = segment(padded_words(STRINGS, A), lattice.trie, model)
    assert (found == UNKNOWN).any() and (found[:, 2] >= 0).any()
    for string, ids, stops, score in zip(STRINGS, found, ends, scores, strict=True):
        options = {}
        for spans in splits(string):
            readings = [[UNKNOWN, *(w for w in range(V) if words[w] == string[i:j])] for i, j in spans]
            for choice in itertools.product(*readings):
                options[tuple(j for _, j in spans), choice] = split_score(string, spans, choice, model, follows)
        assert score == pytest.approx(max(options.values()), abs=1e-4)
        assert score == pytest.approx(options[tuple(stops[stops > 0]), tuple(ids[ids != NO_WORD])], abs=1e-4)


def plain_search(index, records, low, high, clue, norm, check):
    """The features of each answer with a record that shares a token with the clue."""
    found = {}
    for answer in set(index.answer[low:high].tolist()):
        own = [r for r in range(low, high) if index.answer[r] == answer and records[r] & clue]
        if not own:
            continue
        cosine = {r: sum(index.weight[t] for t in records[r] & clue) / (norm * index.norm[r]) for r in own}
        uses, best = Counter(t for r in own for t in records[r] & clue), max(own, key=cosine.get)
        row = found[answer] = np.zeros(tfidf.FEATURES)
        row[tfidf.EXACT] = sum(
            int(index.repeats[r]) for r in own if cosine[r] > tfidf.SAME_WORDS and index.check[r] == check
        )
        row[tfidf.COSINE], row[tfidf.AGE] = cosine[best], index.age[best]
        row[tfidf.NEAR], row[tfidf.RELATED] = (sum(c**power for c in cosine.values()) for power in (5, 2))
        row[tfidf.COVERAGE] = sum(index.weight[t] for t in uses) / norm**2
        row[tfidf.AGREEMENT] = sum(index.weight[t] / (n + 1) for t in uses for n in range(uses[t])) / norm**2
    return found


def kernel_search(index, low, high, asked, norms, checks, hits):
    answers, features = np.full((asked.rows, hits), -1), np.zeros((asked.rows, hits, tfidf.FEATURES), np.float32)
    tfidf.search(0, asked.rows, index, low, high, asked.starts, asked.values, norms, checks, answers, features)
    return answers, features


def search_in_ops(index, low, high, asked, norms, checks, hits):
    postings = Ragged(index.postings, index.starts)
    first, stop = np.array([index.starts[t] + np.searchsorted(postings.row(t), [low, high]) for t in asked.values]).T
    runs = torch.tensor(np.stack([asked.owners, asked.values, first, stop - first]))
    clues = torch.tensor(norms).float(), torch.tensor(checks)
    return (part.numpy() for part in ClueSearch(index, runs.device)(runs, int(runs[3].sum()), *clues, hits))


@pytest.mark.parametrize("search", [kernel_search, search_in_ops])
@pytest.mark.parametrize("hits", [3, 40])
def test_clue_search(search, hits):
    rng, T, R, low, high = np.random.default_rng(0), 14, 70, 9, 61
    records = [set(rng.choice(T, rng.integers(1, 5), replace=False).tolist()) for _ in range(R)]
    weight = (1 + 5 * rng.random(T)).astype(np.float32)
    postings = Ragged.of([[r for r in range(R) if t in records[r]] for t in range(T)])
    norm = np.sqrt([weight[list(tokens)].sum() for tokens in records]) * rng.uniform(0.99, 1, R)
    answer = np.concatenate([np.sort(rng.integers(15, size=size)) for size in (low, high - low, R - high)])
    check, repeats, age = (rng.integers(1, top, R, dtype=np.uint8) for top in (3, 9, 99))
    arrays = postings.values.astype(np.int32), weight, answer.astype(np.int32), norm.astype(np.float32)
    index = tfidf.Index(postings.starts, *arrays, check, repeats, age)

    clues = [*records[::4], set()]
    asked, norms = Ragged.of([list(clue) for clue in clues]), np.append(norm[::4], 0)
    checks = np.ones(len(clues), np.uint8)
    answers, features = search(index, low, high, asked, norms, checks, hits)
    assert features[..., tfidf.EXACT].any()
    merit = np.zeros(tfidf.FEATURES)
    merit[[tfidf.COSINE, tfidf.COVERAGE, tfidf.EXACT, tfidf.AGREEMENT]] = 1, 1, 1, 0.2
    for s, clue in enumerate(clues):
        want = plain_search(index, records, low, high, clue, norms[s], 1)
        best = sorted(want, key=lambda k: -want[k] @ merit)[:hits]
        assert sorted(answers[s][answers[s] >= 0]) == sorted(best)
        for k, row in zip(answers[s], features[s], strict=True):
            np.testing.assert_allclose(row, want.get(k, 0), rtol=1e-5)


@pytest.mark.parametrize("seed", range(5))
def test_greedy_fill(seed):
    """Two 3×3 grids with a corner missing, their slots shuffled together."""
    rng = np.random.default_rng(seed)
    lines = [[0, 1], [3, 4, 5], [6, 7, 8], [0, 3, 6], [1, 4, 7], [5, 8]]
    runs = [[cell + 9 * p for cell in line] for p in range(2) for line in lines]
    order = rng.permutation(len(runs))
    runs = [runs[i] for i in order]
    options = [
        (s, p, rng.integers(A, size=len(runs[s]))) for s in range(len(runs)) for p in rng.random(rng.integers(6))
    ]
    options.sort(key=lambda option: (option[0], -option[1]))
    letters = np.full(18, -1)
    letters[4] = 1

    want, left = letters.copy(), options
    while left := [o for o in left if np.all((want[runs[o[0]]] < 0) | (want[runs[o[0]]] == o[2]))]:
        slot, _, word = max(left, key=lambda option: option[1])
        want[runs[slot]], left = word, [o for o in left if o[0] != slot]

    slots, probability, words = zip(*options, strict=True)
    cells, starts = np.array([[*run, -1][:3] for run in runs]), np.searchsorted(slots, np.arange(len(runs) + 1))
    codes = padded_words(words, A)
    greedy_fill(np.argsort(order), np.array([0, 6, 12]), cells, starts, codes, np.array(probability), letters)
    assert letters.tolist() == want.tolist()
