"""Translated errors for the caller of an action."""

from homeassistant.exceptions import HomeAssistantError, ServiceValidationError

from .const import DOMAIN


class RefusedError(ServiceValidationError):
    """The bridge has refused a command."""

    def __init__(self, display: str, reason: str) -> None:
        """Keep the bridge's own message as `reason`."""
        super().__init__(
            translation_domain=DOMAIN,
            translation_key="refused",
            translation_placeholders={"display": display, "reason": reason},
        )
        self.reason = reason


def validation_error(key: str, **placeholders: object) -> ServiceValidationError:
    """Make the error that has this key in the translations."""
    return ServiceValidationError(
        translation_domain=DOMAIN,
        translation_key=key,
        translation_placeholders={name: str(value)[:200] for name, value in placeholders.items()},
    )


def offline_error(display: str) -> HomeAssistantError:
    """Make the error for a display that cannot be reached."""
    return _failure("offline", display)


def no_reply_error(display: str) -> HomeAssistantError:
    """Make the error for a command that got no reply."""
    return _failure("no_reply", display)


def needs_upgrade_error(display: str) -> HomeAssistantError:
    """Make the error for a command that an older bridge does not support."""
    return _failure("needs_upgrade", display)


def _failure(key: str, display: str) -> HomeAssistantError:
    return HomeAssistantError(
        translation_domain=DOMAIN,
        translation_key=key,
        translation_placeholders={"display": display},
    )
