"""Fit a merger by maximum likelihood on validation clues."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
import torch
import torch.nn.functional as F
from torch import Tensor

from acrosser.engine.experts.base import Clues, Dense, Opinion, Sparse
from acrosser.engine.merger import Weights, clue_traits
from acrosser.engine.models import Models
from acrosser.engine.packs.modules import module_arrays

CANDIDATES = 160  # a clue: its answer, the strongest rivals, and a weighted sample of the rest
CHUNK, BATCH, RATE, DECAY = 256, 256, 0.02, 0.02


class Sample(NamedTuple):
    """``N`` candidates for each of ``S`` clues. Column 0 is the answer, where it is listed."""

    answer: Tensor  # [S, N] index within the length
    row: Tensor  # [S, N] index into all lengths' traits
    log_weight: Tensor  # [S, N] the inverse of the chance of being sampled
    dots: Tensor  # [S, N, dense experts]


def _sample(vectors: Tensor, bias: Tensor, queries: Tensor, hits: list[tuple], truth: Tensor, first: int) -> Sample:
    """Priority sampling: the weights make the sum over the sample an unbiased estimate of the whole."""
    rough = torch.addmm(bias, queries.mean(1), vectors.T, alpha=0.8)
    for slot, answer, lift in hits:
        rough[slot, answer] += lift
    listed = (truth >= 0).nonzero()[:, 0]
    rough[listed, truth[listed]] = -torch.inf
    rough = F.pad(rough, (0, max(CANDIDATES - len(bias), 0)), value=-torch.inf)
    priority, index = (rough - torch.rand_like(rough).log_()).topk(CANDIDATES)
    log_weight = (priority[:, -1:] - rough.gather(1, index[:, :-1])).clamp(min=0).nan_to_num(0.0)
    log_weight = torch.where(priority[:, :-1] > -torch.inf, log_weight, -torch.inf)
    answer = torch.cat([truth[:, None].clamp(min=0), index[:, :-1].clamp(max=len(bias) - 1)], 1)
    log_weight = torch.cat([torch.where(truth >= 0, 0.0, -torch.inf)[:, None], log_weight], 1)
    return Sample(answer, answer + first, log_weight, vectors[answer] @ queries.mT)


def fit_merger(
    models: Models, name: str, clues: Clues, answers: Sequence[str], opinions: Mapping[str, Opinion], steps: int
) -> float:
    """Write the pack's part ``merger-NAME``. Returns the mean loss of the listed answers, in nats."""
    torch.manual_seed(0)
    dense = {n: o.query for n, o in opinions.items() if isinstance(o, Dense)}
    sparse = {n: o for n, o in opinions.items() if isinstance(o, Sparse)}
    weights = Weights(list(dense), {n: o.scores.shape[1] for n, o in sparse.items()})
    queries = torch.stack(list(dense.values()), 1).cpu()
    about_clue = clue_traits(clues, queries, [o.confidence for o in sparse.values()])

    parts, traits, truths, kept = [], list[Tensor](), [], []
    for L, rows in clues.groups():
        table, first = models.vocabulary[L], sum(map(len, traits))
        if len(table) < 2:
            continue
        traits.append(torch.from_numpy(table.traits(models.lexicon)))
        bias, vectors = weights.gain_and_bias(traits[-1])[1].detach(), models.answer_vectors(L).cpu()
        for start in range(rows.start, rows.stop, CHUNK):
            stop = min(start + CHUNK, rows.stop)
            truth = torch.from_numpy(table.find(models.alphabet.encode(answers[start:stop], L)))
            spans = [(o, slice(*np.searchsorted(o.clue, [start, stop]))) for o in sparse.values()]
            hits = [
                (o.clue[s] - start, o.answer[s], torch.from_numpy(o.scores[s]).sum(1).clamp(0, 5)) for o, s in spans
            ]
            parts.append(_sample(vectors, bias, queries[start:stop], hits, truth, first))
            truths.append(truth)
            kept.append(torch.arange(start, stop))
    sample, about_answer = Sample(*map(torch.cat, zip(*parts, strict=True))), torch.cat(traits)
    listed, clue_of = torch.cat(truths) >= 0, torch.cat(kept)

    found = {}  # for each sparse expert, which of its hits each candidate is, or -1
    for n, opinion in sparse.items():
        keys, order = torch.from_numpy(np.append(opinion.clue << 32 | opinion.answer, 1 << 62)).sort()
        wanted = clue_of[:, None] << 32 | sample.answer
        at = torch.searchsorted(keys, wanted)
        found[n] = torch.where(keys[at] == wanted, order[at], -1)

    def losses(batch: Tensor) -> tuple[Tensor, Tensor]:
        clue = clue_of[batch]
        used, inverse = sample.row[batch].unique(return_inverse=True)
        gain, bias = (part[inverse] for part in weights.gain_and_bias(about_answer[used]))
        fit = gain * (sample.dots[batch] * weights.mix(about_clue[clue])[:, None]).sum(2)
        logits = fit + bias
        for n, opinion in sparse.items():
            at = (found[n][batch] >= 0).nonzero(as_tuple=True)
            scores, confidence = torch.from_numpy(opinion.scores), torch.from_numpy(opinion.confidence).float()
            boost = weights.boost(n, scores[found[n][batch][at]], fit[at], bias[at], confidence[clue[at[0]]])
            logits = logits.index_put(at, boost, accumulate=True)
        total = (logits + sample.log_weight[batch]).logsumexp(1)
        top = logits.detach().masked_fill(sample.log_weight[batch].isinf(), -torch.inf).amax(1)
        lengths = torch.from_numpy(clues.lengths)[clue]
        unlisted = weights.unlisted_logit(about_clue[clue], lengths, top - total.detach(), top)
        gate = F.binary_cross_entropy_with_logits(unlisted, (~listed[batch]).float())
        return ((total - logits[:, 0]) * listed[batch]).sum() / listed[batch].sum().clamp(min=1), gate

    optimiser = torch.optim.AdamW(weights.parameters(), RATE, weight_decay=DECAY, fused=True)
    for step in range(steps):
        optimiser.param_groups[0]["lr"] = RATE * min((step + 1) / 20, 1 - step / steps)
        optimiser.zero_grad()
        ranking, gate = losses(torch.randint(len(listed), (BATCH,)))
        (ranking + gate + 1e-3 * weights.by_length.square().sum()).backward()
        optimiser.step()
    with torch.no_grad():
        total = sum(float(losses(b)[0] * listed[b].sum()) for b in torch.arange(len(listed)).split(4 * BATCH))
    loss = total / max(int(listed.sum()), 1)
    about = {"dense": weights.dense, "sparse": weights.sparse, "clues": len(clues), "loss": round(loss, 4)}
    models.pack.write(f"merger-{name}", module_arrays(weights), **about)
    return loss
