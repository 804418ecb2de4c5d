import numpy as np
import pytest
import torch
from torch import nn

from core.search.ensemble import penalty_slope
from core.search.network import Networks, initial_layers
from core.search.targets import TARGETS


def plain_member(start, layers, member):
    modules = [nn.Linear(start.shape[1], start.shape[0], bias=False).double()]
    modules[0].weight.data = torch.tensor(start)
    for weights, biases in layers:
        layer = nn.Linear(weights.shape[2], weights.shape[1]).double()
        layer.weight.data = torch.tensor(weights[member])
        layer.bias.data = torch.tensor(biases[member])
        modules += [layer, nn.ReLU()]
    return nn.Sequential(*modules[:-1])


@pytest.mark.parametrize("shortcut", [False, True])
@pytest.mark.parametrize(("strength", "grid"), [(0.0, "halves"), (0.05, "quarters")])
def test_a_batched_member_follows_a_plain_one(shortcut, strength, grid):
    random = np.random.default_rng(0)
    starts = random.uniform(-1, 1, (3, 2, 4))
    layers = initial_layers(starts, 4, 10, random)
    x = torch.tensor(random.standard_normal((64, 4)))
    y = torch.sin(x[:, 0] + x[:, 1]) + x[:, 2]
    spacing, reach = TARGETS[grid]
    targets = torch.arange(-reach, reach + spacing / 2, spacing)

    networks = Networks(starts, layers, shortcut=shortcut, dtype=torch.float64)
    plain = plain_member(starts[1], layers, 1)
    linear = torch.zeros(4, dtype=torch.float64, requires_grad=shortcut)
    optimizer = torch.optim.Adam([*plain.parameters(), *[linear] * shortcut], lr=0.01)
    table = torch.cat([x.T, torch.ones(1, 64)])
    for step in range(120):
        if step == 60:
            networks.keep(np.array([1, 2]))
        rows = slice(step % 2 * 40, step % 2 * 40 + 40)
        networks.backward(table[:, rows], y[rows])
        networks.gamma_gradient.add_(penalty_slope(networks.gamma, grid), alpha=strength)
        networks.step(0.01)

        optimizer.zero_grad()
        error = (plain(x[rows])[:, 0] + x[rows] @ linear - y[rows]).square().mean()
        penalty = (plain[0].weight[..., None] - targets).abs().amin(dim=-1).sum()
        (error + strength * penalty).backward()
        optimizer.step()

    assert not np.allclose(networks.gamma[0], starts[1], atol=0.05)
    assert np.allclose(networks.gamma[0], plain[0].weight.detach(), atol=1e-6)
    assert np.allclose(
        networks.forward(table)[0, 0], (plain(x)[:, 0] + x @ linear).detach(), atol=1e-6
    )


def test_the_penalty_pulls_back_from_beyond_its_last_target():
    gamma = torch.tensor([0.2, 0.3, 3.4, -3.4, 4.9])
    assert penalty_slope(gamma, "halves").tolist() == [1, -1, 1, -1, 1]
    assert penalty_slope(gamma, "integers").tolist() == [1, 1, 1, -1, -1]
