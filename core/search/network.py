"""All members' networks as one tensor program.

At this size the time goes to dispatching operations, not to arithmetic. So all weights lie in one
flat buffer, each layer is one batched product, and the backward pass is written out. A bias is
the weight of an extra unit that is always 1.
"""

from itertools import pairwise

import numpy as np
import torch
from torch import Tensor

from ..base.arrays import Floats, Integers
from ..base.progress import beat

_BETAS = (0.9, 0.999)
_EPSILON = 1e-8


def initial_layers(
    starts: Floats, layers: int, width: int, random: np.random.Generator, outputs: int = 1
) -> list[tuple[Floats, Floats]]:
    """Weights (members, out, in) and biases (members, out) of each layer after gamma's."""
    members, groups, _ = starts.shape
    sizes = [groups, *[width] * layers, outputs]
    made: list[tuple[Floats, Floats]] = []
    for number, (inner, outer) in enumerate(pairwise(sizes)):
        # He's scale: with PyTorch's smaller default, narrow ReLU stacks often die.
        bound = np.sqrt((6 if outer > 1 and number < layers else 1) / inner)
        made.append(
            (
                random.uniform(-bound, bound, (members, outer, inner)),
                random.uniform(-1, 1, (members, outer)) / np.sqrt(inner),
            )
        )
    return made


class Networks:
    """A bias-free linear layer, ReLU layers and a linear output for each member, under Adam.

    Batches are (features + 1, rows), with a last row of ones. With `shortcut`, a linear term of
    the features is added to the output: it learns the scale. Several outputs are the logits of
    classes.
    """

    def __init__(
        self,
        starts: Floats,
        layers: list[tuple[Floats, Floats]],
        *,
        shortcut: bool = False,
        device: str = "cpu",
        dtype: torch.dtype = torch.float32,
    ) -> None:
        members, self.groups, features = starts.shape
        self.shortcut = shortcut
        first = np.zeros((members, self.groups + shortcut + 1, features + 1))
        first[:, : self.groups, :-1] = starts
        blocks = [first]
        for weights, biases in layers:
            beat()
            block = np.zeros((members, weights.shape[1] + 1, blocks[-1].shape[1]))
            block[:, :-1, : weights.shape[2]], block[:, :-1, -1] = weights, biases
            blocks.append(block)
        trained = [np.ones_like(block) for block in blocks]
        for block, mask in zip(blocks, trained, strict=True):
            block[:, -1, -1], mask[:, -1] = 1, 0
        trained[0][:, :, -1] = 0
        trained[1][:, :, self.groups : -1] = 0
        blocks[-1], trained[-1] = blocks[-1][:, :-1], trained[-1][:, :-1]

        self._shapes = [block.shape[1:] for block in blocks]
        state = torch.zeros((5, sum(block.size for block in blocks)), dtype=dtype, device=device)
        for row, parts in enumerate((blocks, trained)):
            for place, part in zip(
                state[row].split([each.size for each in parts]), parts, strict=True
            ):
                beat()
                place.copy_(torch.from_numpy(part.ravel()))
        self._steps = 0
        self._adopt(state, members)

    def _adopt(self, state: Tensor, members: int) -> None:
        self.members = members
        self._state = state
        self._flat, self._trained, self._gradient, self._mean, self._square = state
        self._weights = self._blocks(self._flat)
        self._transposed = [block.mT for block in self._weights]
        self._gradients = self._blocks(self._gradient)
        self._scratch: dict[int, tuple[list[Tensor], ...]] = {}
        self.gamma = self._weights[0][:, : self.groups, :-1]
        self.gamma_gradient = self._gradients[0][:, : self.groups, :-1]

    def _blocks(self, flat: Tensor) -> list[Tensor]:
        parts = flat.split([self.members * rows * columns for rows, columns in self._shapes])
        return [part.view(-1, *shape) for part, shape in zip(parts, self._shapes, strict=True)]

    def keep(self, members: Integers) -> None:
        """Go on with these members only."""
        chosen = torch.as_tensor(members, device=self._state.device)
        rows = [torch.cat([b[chosen].ravel() for b in self._blocks(row)]) for row in self._state]
        self._adopt(torch.stack(rows), len(members))

    def _buffers(self, rows: int) -> tuple[list[Tensor], ...]:
        if rows not in self._scratch:
            values = [self._flat.new_empty(self.members, size, rows) for size, _ in self._shapes]
            slopes = [torch.empty_like(value) for value in values]
            self._scratch[rows] = values, slopes, [value.mT for value in values]
        return self._scratch[rows]

    def forward(self, batch: Tensor) -> Tensor:
        """(members, outputs, rows) predictions or probabilities, valid until the next call."""
        values = self._buffers(batch.shape[1])[0]
        weights = self._weights
        beat()
        torch.mm(weights[0].flatten(0, 1), batch, out=values[0].flatten(0, 1))
        for layer in range(1, len(weights) - 1):
            beat()
            torch.bmm(weights[layer], values[layer - 1], out=values[layer]).relu_()
        output = torch.bmm(weights[-1], values[-2], out=values[-1])
        if output.shape[1] > 1:
            return output.softmax(dim=1)
        return output.add_(values[0][:, -2:-1]) if self.shortcut else output

    def backward(self, batch: Tensor, response: Tensor) -> None:
        """Set each member's gradient to that of its mean square error, or cross-entropy."""
        rows = batch.shape[1]
        values, slopes, transposed = self._buffers(rows)
        torch.sub(self.forward(batch), response, out=slopes[-1]).mul_(2 / rows)
        for layer in range(len(values) - 1, 0, -1):
            beat()
            torch.bmm(slopes[layer], transposed[layer - 1], out=self._gradients[layer])
            below = torch.bmm(self._transposed[layer], slopes[layer], out=slopes[layer - 1])
            if layer > 1:
                below.mul_(values[layer - 1].sign_())
        if self.shortcut:
            slopes[0][:, -2:-1] = slopes[-1]
        torch.mm(slopes[0].flatten(0, 1), batch.T, out=self._gradients[0].flatten(0, 1))

    def step(self, rate: float) -> None:
        """One update, the same as torch.optim.Adam's."""
        self._steps += 1
        gradient = self._gradient.mul_(self._trained)
        self._mean.lerp_(gradient, 1 - _BETAS[0])
        self._square.lerp_(gradient.square_(), 1 - _BETAS[1])
        correction = (1 - _BETAS[1] ** self._steps) ** 0.5
        # The tiny term keeps the roots of fixed and dead weights off the slow path for zeros.
        root = torch.add(self._square, 1e-30, out=gradient).sqrt_().add_(_EPSILON * correction)
        self._flat.addcdiv_(
            self._mean, root, value=-rate * correction / (1 - _BETAS[0] ** self._steps)
        )
