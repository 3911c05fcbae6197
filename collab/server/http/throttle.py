"""Token buckets, which pace commands and guesses at passwords."""

import time
from collections.abc import Callable, Hashable


class Throttle:
    """Lets each key act `burst` times at once, and `per_second` times from then on."""

    def __init__(self, per_second: float, burst: int, clock: Callable[[], float] = time.monotonic) -> None:
        self._interval, self._burst, self._clock = 1 / per_second, burst, clock
        self._full_at: dict[Hashable, float] = {}
        self._tidy_above = 1000

    def take(self, key: Hashable) -> float:
        """Zero if the key may act now, which is then counted. Otherwise the seconds that it must wait."""
        now = self._clock()
        full_at = max(self._full_at.get(key, now), now)
        if (wait := full_at - now - (self._burst - 1) * self._interval) > 1e-9:
            return wait
        self._full_at[key] = full_at + self._interval
        if len(self._full_at) > self._tidy_above:
            self._full_at = {key: moment for key, moment in self._full_at.items() if moment > now}
            self._tidy_above = 1000 + 2 * len(self._full_at)
        return 0

    def give_back(self, key: Hashable) -> None:
        if key in self._full_at:
            self._full_at[key] -= self._interval
