"""One whole run: the law, and each stage that led to it."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from ..algebra.basis import Basis
from ..base.arrays import Flags, Floats, Integers
from ..base.sample import Sample
from ..filtering import Filtering
from ..search.result import Ensemble
from .result import Law


@dataclass(frozen=True, eq=False)
class Discovery:
    """`filtering` is None where the inputs form no group; `ensemble` where no search was needed.

    The ensemble has as many groups as the law, or one where the law has none.
    predicted: (rows,) the output in SI for each row of the sample, by a fit that did not see it.
    outlying: (rows,) true for the rows in `law.outliers`.
    series: (rows,) the number of each row's series; None where the rows are independent.
    whole: with an onset, the sample with its zeros, which `sample` and the arrays lack.
    correlations: by the name of each typed or published correlation, (rows,) the output in SI
        that it gives. It is NaN outside the correlation's range.
    """

    law: Law
    basis: Basis
    filtering: Filtering | None
    ensemble: Ensemble | None
    predicted: Floats
    outlying: Flags
    series: Integers | None = None
    whole: Sample | None = None
    correlations: Mapping[str, Floats] = field(default_factory=dict)

    @property
    def sample(self) -> Sample:
        return self.basis.sample
