"""Give pages the `order` that plays them in a wanted sequence, and change as few as possible."""

import math
from collections.abc import Sequence
from typing import NamedTuple


class Place(NamedTuple):
    """Pages play by `order`. Among equal orders, the lower `rank` plays first."""

    order: float
    rank: int
    is_ours: bool  # a script sets its page's order with every update, so that cannot be changed


class _Plan(NamedTuple):
    """Orders for the first few pages. Of two plans, the lesser is the better."""

    misplaced: int  # scripts' pages that leave no room for the pages before them
    changes: int
    distance: float
    orders: tuple[float, ...]


def orders_for(places: Sequence[Place]) -> list[float]:
    """Return an order for each page, so that they play in the given sequence.

    This goes through the pages, and keeps the best plan for each place that the last page can have.
    A page either keeps its order, or takes the lowest whole number that puts it next.
    """
    # The first pages may have to count up to any page that keeps its order.
    starts = {math.floor(page.order) - step for page in places for step in range(len(places))}
    plans = {Place(start, -1, False): _Plan(0, 0, 0, ()) for start in starts}
    for page in places:
        earlier, plans = plans, {}
        for last, plan in earlier.items():
            lowest = page._replace(order=math.floor(last.order))
            if lowest < last:
                lowest = page._replace(order=lowest.order + 1)
            for place in (page, lowest) if page.is_ours else (page,):
                if place < last and page.is_ours:
                    continue
                longer = _Plan(
                    plan.misplaced + (place < last),
                    plan.changes + (place != page),
                    plan.distance + abs(place.order - page.order),
                    (*plan.orders, place.order),
                )
                end = max(place, last)
                plans[end] = min(longer, plans.get(end, longer))
    return list(min(plans.values()).orders) if places else []
