import numpy as np
import pytest
import torch
from pretend_cuda import CUDA, PretendCuda
from scipy.sparse import csr_array
from tiny import tiny_pairs

from acrosser.engine.base.text import MANY_KEYS, find
from acrosser.engine.experts import memory
from acrosser.engine.experts.base import Dense
from acrosser.engine.experts.products import SparseRows, product
from acrosser.engine.merge.product import TAIL, ProductModel
from acrosser.engine.models.loaded import LoadedPack
from acrosser.engine.packs.store import Pack
from acrosser.engine.pipeline import Pipeline
from acrosser.engine.wiring.clues import Clues


@pytest.fixture(scope="module")
def models(tiny_pack):
    return LoadedPack(Pack(tiny_pack))


def hits(models, name, text, length):
    opinion = Pipeline(models).experts[name].score(Clues([text], np.array([length]), models.alphabet))
    codes = models.vocabulary[length].codes[opinion.answer]
    return {models.alphabet.decode(row): scores for row, scores in zip(codes, opinion.scores, strict=True)}


def test_memory_tells_exact_from_partial_matches(models):
    exact, reordered = (hits(models, "memory", text, 3) for text in ("purring PET.", "Pet purring"))
    assert set(exact) == {"CAT", "DOG"}
    assert (exact["CAT"][4], reordered["CAT"][4], exact["DOG"][4]) == (1, 0, 0)
    assert exact["CAT"][5] > 0.97 > 0.5 > exact["DOG"][5]
    assert set(hits(models, "memory", "Mine find", 4)) == {"GOLD"}
    assert not hits(models, "memory", "", 3) and not hits(models, "memory", "Mine find", 40)


def test_neighbours_fill_a_blank_from_either_side(models):
    assert hits(models, "neighbours", "Baseball ___", 4)["CLUB"][3] > 0
    assert hits(models, "neighbours", "___ club", 8)["BASEBALL"][8] > 0
    assert hits(models, "neighbours", "Baseball thing", 4)["CLUB"][3] == 0


@pytest.mark.parametrize("name", ["memory", "neighbours"])
def test_a_sparse_expert_says_the_same_on_a_device_and_waits_once(models, name, monkeypatch):
    monkeypatch.setattr(memory, "POSTINGS", 7)
    asked = sorted([(len(answer), clue) for answer, clue, *_ in tiny_pairs()] + [(1, "Pet"), (3, ""), (40, "Pet")])
    clues = Clues([text for _, text in asked], np.array([length for length, _ in asked]), models.alphabet)
    with PretendCuda() as mode:
        expert = Pipeline(LoadedPack(models.pack, CUDA)).experts[name]
        found = expert.score(clues)
        assert len(found.clue) and mode.sites["syncs"].total() == 1
        assert not len(expert.score(Clues([""], np.array([3]), models.alphabet)).clue)
    want = Pipeline(models).experts[name].score(clues)
    np.testing.assert_allclose(found.confidence, want.confidence, rtol=1e-5)
    ours, theirs = (np.column_stack([*o[:3], o.weight])[np.lexsort((o.answer, o.clue))] for o in (found, want))
    np.testing.assert_allclose(ours, theirs, rtol=1e-4, atol=1e-6)


@pytest.mark.parametrize("device", [torch.device("cpu"), CUDA])
@pytest.mark.parametrize("share", [0, 0.1, 0.6])
def test_the_strongest_of_a_sparse_product_are_the_dense_one_s(device, share):
    rng = np.random.default_rng(0)
    left, right = ((rng.random(shape) * (rng.random(shape) < share)).astype("f") for shape in ((9, 13), (13, 17)))
    with PretendCuda():
        rows = product(csr_array(left), SparseRows.of(csr_array(right), device))
        row, column, value, merit = rows.strongest(rows.values * (rows.columns % 3 > 0), 4)
    dense = left @ right * (np.arange(17) % 3 > 0)
    want = [(r, c) for r in range(9) for c in np.argsort(-dense[r])[:4] if dense[r, c]]
    assert list(zip(row, column, strict=True)) == want
    np.testing.assert_allclose([value, merit], [dense[row, column]] * 2, rtol=1e-5)


@pytest.mark.parametrize("size", [0, 1, 5, MANY_KEYS + 1])
def test_find_gives_places_in_the_order_asked(size):
    wanted = np.array([2 * size - 2, 3, 0, 2 * size, 4, -1, 4])
    places = [value // 2 if value in range(0, 2 * size, 2) else -1 for value in wanted.tolist()]
    assert find(2 * np.arange(size), wanted).tolist() == places


@torch.no_grad()
def test_the_merged_prior_is_its_formula(models):
    clues = Clues(["Barking pet", "Gel ___", "Unheard of"], np.array([3, 3, 3]), models.alphabet)
    weights, answers = ProductModel(models, "merger-best").weights, models.vocabulary[3]
    opinions = {name: Pipeline(models).experts[name].score(clues) for name in [*weights.dense, *weights.sparse]}
    verdict = ProductModel(models, "merger-best").merger(clues, opinions)
    gain, bias = weights.gain_and_bias(torch.from_numpy(answers.traits(models.lexicon)))
    dots = models.answer_dots(verdict.query, 3)
    torch.testing.assert_close(
        dots, verdict.query @ models.answer_vectors(3).T, rtol=0, atol=verdict.query.norm() / 150
    )
    fit = gain * dots
    logits = fit + bias
    for name, opinion in opinions.items():
        for s, k, scores in () if isinstance(opinion, Dense) else zip(*opinion[:3], strict=True):
            sure = torch.tensor(float(opinion.confidence[s]))
            logits[s, k] += weights.boost(name, torch.from_numpy(scores), fit[s, k], bias[k], sure)
    expected = (1 - TAIL) * (0.8 * logits).softmax(1) + TAIL * bias.softmax(0)
    torch.testing.assert_close(verdict.merge(3, slice(0, 3), 0.8).prior, expected, rtol=1e-4, atol=1e-7)


def test_the_shipped_segmenter_splits_unlisted_phrases(english):
    found = english.models.lexicon.segment(["GELPEN", "GOLDTEETH", "THATWASCLOSE", "ESNE"])
    assert [" ".join(words) for words in found] == ["GEL PEN", "GOLD TEETH", "THAT WAS CLOSE", "ESNE"]
