"""The neural layers that training and solving share."""

from __future__ import annotations

import torch
import torch.nn.functional as F
from torch import Tensor, nn

QUERY_SCALE = 12.0  # answers are unit vectors, so a query's length is its sharpness


class BagHead(nn.Module):
    """From the sum of a clue's feature vectors to its query."""

    def __init__(self, width: int, hidden: int) -> None:
        super().__init__()
        self.direct = nn.Linear(width, width, bias=False)
        self.up, self.down = nn.Linear(width, hidden), nn.Linear(hidden, width)
        nn.init.eye_(self.direct.weight)
        nn.init.zeros_(self.down.weight)

    def forward(self, summed: Tensor) -> Tensor:
        unit = F.normalize(summed, dim=-1)
        return QUERY_SCALE * self.direct(unit) + self.down(F.gelu(self.up(unit * unit.shape[-1] ** 0.5)))


class _BertLayer(nn.Module):
    def __init__(self, width: int, hidden: int, heads: int, eps: float) -> None:
        super().__init__()
        self.heads = heads
        self.qkv, self.out = nn.Linear(width, 3 * width), nn.Linear(width, width)
        self.up, self.down = nn.Linear(width, hidden), nn.Linear(hidden, width)
        self.attended, self.fed = nn.LayerNorm(width, eps), nn.LayerNorm(width, eps)

    def forward(self, x: Tensor, runs: list[tuple[int, int]]) -> Tensor:
        mixed = []
        for (count, size), part in zip(runs, self.qkv(x).split([n * t for n, t in runs]), strict=True):
            q, k, v = part.view(count, size, 3, self.heads, -1).permute(2, 0, 3, 1, 4)
            mixed.append(F.scaled_dot_product_attention(q, k, v).transpose(1, 2).reshape(count * size, -1))
        x = self.attended(x + self.out(torch.cat(mixed)))
        return self.fed(x + self.down(F.gelu(self.up(x))))


class PackedBert(nn.Module):
    """BERT over texts laid end to end, so that no work is spent on padding and transformers need not be imported.

    The reference is transformers' ``BertModel``.
    """

    def __init__(
        self, vocabulary: int, positions: int, width: int, hidden: int, heads: int, layers: int, eps: float
    ) -> None:
        super().__init__()
        self.tokens = nn.Parameter(torch.empty(vocabulary, width))
        self.positions = nn.Parameter(torch.empty(positions, width))  # with the first token type added in
        self.norm = nn.LayerNorm(width, eps)
        self.layers = nn.ModuleList(_BertLayer(width, hidden, heads, eps) for _ in range(layers))

    def forward(self, texts: list[list[int]], first_token: bool = False) -> Tensor:
        """``[N, D]``: the mean of each text's last states, or the first of them."""
        order = sorted(range(len(texts)), key=lambda i: len(texts[i]))
        sizes = [len(texts[i]) for i in order]
        runs = [(sizes.count(size), size) for size in dict.fromkeys(sizes)]
        device = self.tokens.device
        ids = torch.tensor([token for i in order for token in texts[i]], device=device)
        places = torch.tensor([place for size in sizes for place in range(size)], device=device)
        x = self.norm(F.embedding(ids, self.tokens) + F.embedding(places, self.positions))
        for layer in self.layers:
            x = layer(x, runs)
        parts = [part.view(n, t, -1) for (n, t), part in zip(runs, x.split([n * t for n, t in runs]), strict=True)]
        pooled = torch.cat([part[:, 0] if first_token else part.mean(1) for part in parts])
        return pooled[torch.tensor(order, device=device).argsort()]


def packed_bert_state(state: dict[str, Tensor], positions: int) -> dict[str, Tensor]:
    """The weights of a transformers ``BertModel`` under the names of ``PackedBert``."""
    kind = state["embeddings.token_type_embeddings.weight"][0]
    out = {
        "tokens": state["embeddings.word_embeddings.weight"],
        "positions": state["embeddings.position_embeddings.weight"][:positions] + kind,
    }
    names = {
        "out": "attention.output.dense",
        "attended": "attention.output.LayerNorm",
        "up": "intermediate.dense",
        "down": "output.dense",
        "fed": "output.LayerNorm",
    }
    for part in ("weight", "bias"):
        out[f"norm.{part}"] = state[f"embeddings.LayerNorm.{part}"]
        for i in range(sum(key.endswith("attention.self.query.weight") for key in state)):
            qkv = [state[f"encoder.layer.{i}.attention.self.{name}.{part}"] for name in ("query", "key", "value")]
            out[f"layers.{i}.qkv.{part}"] = torch.cat(qkv)
            out |= {
                f"layers.{i}.{ours}.{part}": state[f"encoder.layer.{i}.{old}.{part}"] for ours, old in names.items()
            }
    return out
