"""The topics of one bridge."""


class Topics:
    """Builds the topics that the bridge publishes, and takes apart those that it receives."""

    def __init__(self, prefix: str, bridge_id: str) -> None:
        self.prefix, self.bridge_id = prefix, bridge_id
        self.root = f"{prefix}/{bridge_id}/"
        self.status = self.root + "status"
        self.info = self.root + "info"
        self.buttons = self.root + "buttons"
        self.commands = self.root + "+/set/#"  # also matches `set` itself
        self.states = self.root + "+/state"

    def of(self, display: str, leaf: str) -> str:
        """Return one of a display's topics, such as `state` or `set/text`."""
        return f"{self.root}{display}/{leaf}"

    def split(self, topic: str) -> tuple[str, str]:
        """Return a topic's display and the rest, such as `set/page/weather`."""
        display, _, rest = topic[len(self.root) :].partition("/")
        return display, rest
