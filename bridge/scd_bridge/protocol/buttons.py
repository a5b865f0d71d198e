"""The buttons of a bridge: each gesture acts on the displays at once, and is reported if it can be.

Nothing waits for later. A gesture that is made while the broker is away is never reported, and one
that a stalled bridge reads late does nothing at all.
"""

from collections.abc import Callable, Iterator, Mapping

from ..clock import EPSILON, NEVER, Now
from ..config.model import ButtonConfig
from ..display.button_actions import commands_for
from ..errors import quoted
from .channel import Channel, Events, Message
from .gestures import HOLD_SECONDS, STUCK_SECONDS, Gesture, Gestures

_TOO_LATE = 2  # seconds


class Buttons:
    """Call `start` once the lines can be read, `edge` for each edge, and `check` at `deadline`."""

    def __init__(
        self,
        buttons: Mapping[str, ButtonConfig],
        channels: Mapping[str, Channel],
        topic: str,
        warn: Callable[[str, float], None],
    ) -> None:
        self._buttons = {button.pin: (key, button) for key, button in buttons.items()}
        self._channels, self._topic, self._warn = channels, topic, warn
        self._gestures: dict[int, Gestures] = {}
        self._reports: Events | None = None  # while the broker is there
        self._reported_holds: set[str] = set()

    @property
    def deadline(self) -> float:
        """When `check` is next due."""
        return min((gestures.deadline for gestures in self._gestures.values()), default=NEVER)

    def start(self, is_down: Callable[[int], bool], now: float) -> None:
        """Begin with the lines as they are. A button that is down already gives no gesture."""
        self._gestures = {pin: Gestures(is_down(pin), now) for pin in self._buttons}
        self._reported_holds.clear()

    def edge(self, pin: int, down: bool, at: float, now: Now) -> None:
        """Take an edge, with the time at which it happened."""
        for gesture in self._gestures[pin].edge(down, at):
            self._handle(pin, gesture, now)

    def check(self, is_down: Callable[[int], bool], now: Now) -> None:
        """Read the lines of the buttons that may have become held or stuck."""
        for pin, gestures in self._gestures.items():
            if gestures.deadline <= now.monotonic + EPSILON:
                for gesture in gestures.check(is_down(pin), now.monotonic):
                    self._handle(pin, gesture, now)

    def connected(self, ready: bool) -> None:
        """Note whether the broker is there."""
        if not ready:
            self._reports = None
        elif self._reports is None:
            self._reports = Events(longest_wait=_TOO_LATE)

    def reports(self, now: float) -> Iterator[Message]:
        """Yield the messages to publish."""
        if self._reports:
            yield from self._reports.take(now)

    def _handle(self, pin: int, gesture: Gesture, now: Now) -> None:
        key, button = self._buttons[pin]
        if gesture.kind == "stuck":
            self._warn(
                f"the button {quoted(key)} has been down for {STUCK_SECONDS} s, and does nothing "
                f"until it is released; check that it joins GPIO{pin} to ground only while pushed",
                now.monotonic,
            )
        elif gesture.kind == "long_press_end":
            if key in self._reported_holds:
                self._reported_holds.remove(key)
                self._report(key, gesture, now)
        elif now.monotonic - gesture.pushed_at < HOLD_SECONDS + _TOO_LATE:
            self._act(button, gesture, now)
            if self._report(key, gesture, now) and gesture.kind == "long_press_start":
                self._reported_holds.add(key)

    def _act(self, button: ButtonConfig, gesture: Gesture, now: Now) -> None:
        action = button.press if gesture.kind == "single_press" else button.hold
        channels = [one for key, one in self._channels.items() if button.display in (None, key)]
        any_is_lit = any(channel.display.light.lit for channel in channels)
        for channel in channels:
            for command in commands_for(action, channel.display, gesture.pushed_at, any_is_lit):
                channel.carry_out(command, now)

    def _report(self, key: str, gesture: Gesture, now: Now) -> bool:
        if self._reports is not None:
            report = {"button": key, "event_type": gesture.kind}
            self._reports.add(self._topic, report, now.monotonic)
        return self._reports is not None
