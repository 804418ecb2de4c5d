"""The tutorial's method as it is usually written: one `nn.Sequential` member after another."""

import numpy as np
import torch
from torch import nn

from core.algebra.basis import Basis

MEMBERS, EPOCHS, BATCH, RATE = 20, 1000, 32, 1e-3


def train_one_by_one(basis: Basis, members: int = MEMBERS, seed: int = 0) -> np.ndarray:
    """(members, basis groups) gamma for one group, trained on 80 % of the rows."""
    x, y = basis.log_groups(), basis.scaled_output()
    rows = np.random.default_rng(seed).permutation(len(y))[: round(0.8 * len(y))]
    features = torch.tensor((x - x.mean(0)) / x.std(0), dtype=torch.float32)[rows]
    response = torch.tensor((y - y.mean()) / y.std(), dtype=torch.float32)[rows, None]
    gammas = []
    for member in range(members):
        torch.manual_seed(seed + member)
        first = nn.Linear(basis.size, 1, bias=False)
        hidden = [part for size in (1, 10, 10, 10) for part in (nn.Linear(size, 10), nn.ReLU())]
        network = nn.Sequential(first, *hidden, nn.Linear(10, 1))
        optimizer = torch.optim.Adam(network.parameters(), lr=RATE)
        for _ in range(EPOCHS):
            for batch in torch.randperm(len(rows)).split(BATCH):
                optimizer.zero_grad()
                nn.functional.mse_loss(network(features[batch]), response[batch]).backward()
                optimizer.step()
        gammas.append(first.weight.detach().numpy()[0] / x.std(0))
    return np.array(gammas)
