"""TF-IDF search of remembered clues, through an inverted index whose records are sorted by answer."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numba import njit

from acrosser.kernels.cpu.listed import heap_replace

FEATURES = 7
EXACT, COSINE, NEAR, RELATED, COVERAGE, AGE, AGREEMENT = range(FEATURES)
SAME_WORDS = 0.97  # norms are stored coarsely, so equal clues fall a little short of cosine one
AGREEMENT_MERIT = 0.2  # many records with the same words count for less than one close record


class Index(NamedTuple):
    starts: np.ndarray  # [T + 1] each token's run of postings
    postings: np.ndarray  # ascending record numbers
    weight: np.ndarray  # [T] squared idf
    answer: np.ndarray  # [R] each record's answer, within its length
    norm: np.ndarray  # [R]
    check: np.ndarray  # [R] 8 bits of the whole clue's hash
    repeats: np.ndarray  # [R]
    age: np.ndarray  # [R] years


@njit(cache=True, nogil=True)
def search(
    start: int,
    stop: int,
    index: Index,
    low: int,
    high: int,
    token_starts: np.ndarray,
    tokens: np.ndarray,
    norms: np.ndarray,
    checks: np.ndarray,
    answers: np.ndarray,
    features: np.ndarray,
) -> None:
    """For each clue, the ``[S, N]`` best answers among records ``low`` to ``high`` (-1 pads), and their features."""
    K = index.answer[high - 1] + 1
    N = answers.shape[1]
    dots = np.zeros(high - low, np.float32)
    records = np.empty(high - low, np.int32)
    found = np.zeros((K, FEATURES), np.float32)
    touched = np.empty(K, np.int32)
    for s in range(start, stop):
        record_count = answer_count = 0
        for token in tokens[token_starts[s] : token_starts[s + 1]]:
            run = index.postings[index.starts[token] : index.starts[token + 1]]
            share = index.weight[token] / norms[s] ** 2
            last = -1
            uses = 0
            for record in run[np.searchsorted(run, low) : np.searchsorted(run, high)]:
                if dots[record - low] == 0:
                    records[record_count] = record
                    record_count = record_count + 1
                dots[record - low] += index.weight[token]
                k = index.answer[record]
                if k != last:
                    if found[k, COVERAGE] == 0:
                        touched[answer_count] = k
                        answer_count = answer_count + 1
                    found[k, COVERAGE] += share
                    last = k
                    uses = 0
                uses += 1
                found[k, AGREEMENT] += share / uses
        for record in records[:record_count]:
            k = index.answer[record]
            cosine = dots[record - low] / (norms[s] * index.norm[record])
            dots[record - low] = 0
            if cosine > SAME_WORDS and index.check[record] == checks[s]:
                found[k, EXACT] += index.repeats[record]
            if cosine > found[k, COSINE]:
                found[k, COSINE] = cosine
                found[k, AGE] = index.age[record]
            found[k, RELATED] += cosine * cosine
            found[k, NEAR] += cosine**4 * cosine
        weights = np.zeros(N)
        best = np.full(N, -1)
        for k in touched[:answer_count]:
            merit = found[k, COSINE] + found[k, COVERAGE] + AGREEMENT_MERIT * found[k, AGREEMENT] + found[k, EXACT]
            if merit > weights[0]:
                heap_replace(weights, best, merit, k)
        for n in range(N):
            answers[s, n] = best[n]
            for f in range(FEATURES if best[n] >= 0 else 0):
                features[s, n, f] = found[best[n], f]
        for k in touched[:answer_count]:
            for f in range(FEATURES):
                found[k, f] = 0
