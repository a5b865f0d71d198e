"""The integration's readers of numbers and durations."""

from custom_components.scd_display.values import parse_duration


def test_a_duration_that_is_too_long_is_no_duration():
    assert parse_duration("1:04:05") == 3845
    assert parse_duration("99999999999999:00") is None
