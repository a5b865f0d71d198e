"""A real bridge's push button, and automations that note each time that it runs them."""

import os
import time

from rig.home_assistant import IS_OLDEST
from rig.process import wait_for

BUTTON = "event.desk"
WIRING = '[buttons.desk]\nname = "Desk"\npin = 17\nhold = "none"\n'
PRESSED, HELD, HOLD_ENDED = "pressed", "held", "hold_ended"
_EVENT_TYPES = {PRESSED: "single_press", HELD: "long_press_start", HOLD_ENDED: "long_press_end"}


class Finger:
    """Pushes the button of a bridge that was started with `env`."""

    def __init__(self, folder, home):
        self._fifo, self._home = folder / "buttons", home
        os.mkfifo(self._fifo)
        self.env = {"SCD_SIMULATED_BUTTONS": str(self._fifo)}

    def add_automations(self):
        """Use the triggers for buttons, or on the release that lacks them, the state trigger."""
        for name, event_type in _EVENT_TYPES.items():
            when = {"triggers": {"trigger": f"button.{name}", "target": {"entity_id": BUTTON}}}
            if IS_OLDEST:
                new = {"not_from": "unavailable", "not_to": "unavailable"}
                test = f"{{{{ trigger.to_state.attributes.event_type == '{event_type}' }}}}"
                when = {"triggers": {"trigger": "state", "entity_id": BUTTON} | new}
                when |= {"conditions": {"condition": "template", "value_template": test}}
            note = {"action": "persistent_notification.create", "data": {"message": name}}
            add_automation(self._home, name, when | {"mode": "parallel", "actions": note})

    def runs(self):
        """Give the automations that have run since `forget`, in order."""
        notes = self._home.websocket("persistent_notification/get")
        return [note["message"] for note in notes if note["message"] in _EVENT_TYPES]

    def forget(self):
        self._home.call("persistent_notification.dismiss_all")

    def set(self, level):
        self._fifo.write_text(f"17 {level}\n")

    def press(self):
        """Give both edges at once, with their times, so that no delay can make it a hold."""
        before = self.runs().count(PRESSED)
        time.sleep(0.1)  # or it would be the last release's bounce
        now = time.monotonic()
        self._fifo.write_text(f"17 down {now - 0.05}\n17 up {now}\n")
        wait_for(lambda: self.runs().count(PRESSED) > before)

    def hold(self):
        self._run("down", HELD)

    def release(self):
        self._run("up", HOLD_ENDED)

    def _run(self, level, automation):
        before = self.runs().count(automation)
        self.set(level)
        wait_for(lambda: self.runs().count(automation) > before)


def add_automation(home, name, config):
    home.api(f"/api/config/automation/config/{name}", {"alias": name} | config)
    wait_for(lambda: home.state(f"automation.{name}").get("state") == "on")
