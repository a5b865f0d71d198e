"""Turn a list that the user has rearranged into each page's `order`."""

import math
from collections.abc import Mapping, Sequence


def orders_for(names: Sequence[str], fixed: Mapping[str, float]) -> dict[str, int]:
    """Return whole numbers that play the pages in the sequence of `names`.

    `fixed` has the orders of the pages that scripts sent. A script sets its page's order with
    every update, so our pages are numbered around them: with `b` fixed at 0, the sequence
    `a, b, c` gives `a` -1 and `c` 1.
    """
    first_fixed = next((index for index, name in enumerate(names) if name in fixed), None)
    order = 1 if first_fixed is None else math.ceil(fixed[names[first_fixed]]) - first_fixed
    orders = {}
    for name in names:
        if name in fixed:
            order = max(order, math.floor(fixed[name]) + 1)
        else:
            orders[name] = order
            order += 1
    return orders
