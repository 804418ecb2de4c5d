import numpy as np
import pytest


@pytest.fixture
def table():
    """Makes the bytes of a CSV of 12 rows. A keyword gives the first cells of that column."""

    def make(header, **given):
        random = np.random.default_rng(0)
        headers = header.split(",")
        columns = []
        for each in headers:
            cells = list(given.get(each.split(" [")[0], []))
            columns.append([*cells, *random.uniform(1, 9, 12 - len(cells)).round(2)])
        rows = [headers, *zip(*columns, strict=True)]
        return "\n".join(",".join(map(str, row)) for row in rows).encode()

    return make
