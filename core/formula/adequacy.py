"""Whether a closed form is about as accurate as the fitted curve."""

import numpy as np

from ..base.sample import Sample
from ..law.model import Model
from .forms import free_count
from .polishing import FormFit
from .target import EXACT, Target

# A form is near the link's accuracy if its error is at most 15 % larger.
_NEAR = 1.15**2


def link_misfits(sample: Sample, model: Model, target: Target) -> tuple[float, float]:
    """The link's mean squared residual on these rows; and on unseen ones, if that is larger."""
    link, logs = model.link, sample.logs()
    fitted = 1 + target.groups + len(link.biases) * (target.groups + 2)
    # A link is smooth, so it spends fewer degrees of freedom than it has weights.
    seen = target.misfit(link(model.log_groups(logs))) / (1 - min(fitted / target.rows, 0.4))
    if target.logarithmic:
        return seen, max(seen, model.scatter.relative**2)
    sigma = model.sigma(logs, model.rise(logs)) / model.scale_values(logs)
    return seen, max(seen, float(np.mean((target.weights * sigma) ** 2)))


def is_long(fit: FormFit, target: Target) -> bool:
    """A long form is of use only if it is fully as accurate as the link."""
    return fit.length > 30 + 12 * target.groups


def is_near(fit: FormFit, goal: float, target: Target) -> bool:
    unbiased = fit.misfit / (1 - min(free_count(fit.form) / target.rows, 0.4))
    return bool(unbiased <= (1 if is_long(fit, target) else _NEAR) * goal + 100 * EXACT**2)
