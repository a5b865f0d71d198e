"""The states that mean that nothing is going on, grouped by the reason.

The words are those of Home Assistant's own domains, and of its integrations for appliances (Home
Connect, Miele, Whirlpool, SmartThings, LG ThinQ, Electrolux), vacuums, printers and car chargers.
"""

import re
from enum import Enum, auto
from functools import lru_cache


class Reason(Enum):
    """Why a thing is not running. An appliance's page depends on the difference."""

    IDLE = auto()
    FINISHED = auto()
    PAUSED = auto()
    CANCELLED = auto()
    FAULT = auto()  # it needs attention, so it still counts as active


_WORDS = {
    Reason.IDLE: """
        off closed locked not_home away disarmed docked idle standby stop stopped below_horizon
        none null no false no_state ok good normal clear no_error not_running not_active
        dry safe secure no_alarm no_leak no_smoke no_warning
        sunny clear-night partlycloudy cloudy
        inactive ready ready_to_start power_off powered_off power_on initial setting rdy disabled
        sleep sleeping asleep resting shutting_down operational available programmed reserved
        reservation scheduled scheduled_start delayed_start delay_wash delay_countdown delay_paused
        smart_delay under_delay_start waiting waiting_to_start waiting_for_orders
        not_charging not_in_charge discharging no_power no_ev_connected connected
        plugged plugged_in plugged_waiting unplugged vehicle_detected waiting_car waiting_to_charge
        waiting_for_a_planned_charge waiting_for_current_charge pending_approval need_auth
        charger_disconnected charger_free charger_insert charger_wait energy_flap_opened
        out_of_activation_period high_tariff_period
    """,
    Reason.FINISHED: """
        finish finished complete completed done end ended program_ended program_end end_of_cycle
        running_end running_postcycle wrinkle_prevent wrinkle_care anticrease cleaning_is_done
        cook_complete cooking_end timer_expired full charged full_charge fully_charged charge_done
        charge_ended charger_end charging_complete charging_finished
    """,
    Reason.PAUSED: """
        pause paused pausing hold on_hold suspended rinse_hold smart_grid_pause paused_by_scheduler
        program_interrupted power_fail power_failure charger_pause cooking_stop pull_out
    """,
    Reason.CANCELLED: "abort aborted aborting cancel canceled cancelled cancelling",
    Reason.FAULT: "error fault failure exception hard_stop_or_error charge_error charger_fault",
}


@lru_cache(maxsize=1024)
def normalize(state: str) -> str:
    """Drop case, spacing and a namespace: `Power off` and `Mode.PowerOff` give `poweroff`."""
    return re.sub(r"^(\w+\.)+(?=[a-z])|[\s_-]", "", state.casefold())


_REASONS = {normalize(word): reason for reason, words in _WORDS.items() for word in words.split()}
_REASONS[""] = Reason.IDLE


def reason_for(state: str) -> Reason | None:
    """Return the group that a state is in, or None for any other state, such as `rinse`."""
    # Some integrations put the sensor's name first, as in `device_state_off`.
    return _REASONS.get(re.sub(r"^\w*(state|status)(?=.)", "", normalize(state)))
