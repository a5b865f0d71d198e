"""Translated errors for the caller of an action."""

from homeassistant.exceptions import HomeAssistantError, ServiceValidationError

from .const import DOMAIN


def refusal(key: str, **placeholders: object) -> ServiceValidationError:
    """Make the error that has this key in the translations."""
    return ServiceValidationError(
        translation_domain=DOMAIN,
        translation_key=key,
        translation_placeholders={name: str(value)[:200] for name, value in placeholders.items()},
    )


def offline(display: str) -> HomeAssistantError:
    """Make the error for a display that cannot be reached."""
    return HomeAssistantError(
        translation_domain=DOMAIN,
        translation_key="offline",
        translation_placeholders={"display": display},
    )
