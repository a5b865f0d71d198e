# Our own assessment against Home Assistant's quality scale. A custom integration is given no tier.
# The docs rules are met by docs/home-assistant.md and the pages that it links, in the repository.
rules:
  # Bronze
  action-setup: done
  appropriate-polling:
    status: exempt
    comment: The bridge pushes its state.
  brands:
    status: done
    comment: The icon is in brand/. Home Assistant 2026.2 does not serve it; 2026.12 does.
  common-modules: done
  config-flow: done
  config-flow-test-coverage: done
  dependency-transparency:
    status: done
    comment: Its one requirement is Babel, which is open source and on PyPI.
  docs-actions: done
  docs-conditions:
    status: exempt
    comment: It has no conditions of its own.
  docs-high-level-description: done
  docs-installation-instructions: done
  docs-removal-instructions: done
  docs-triggers: done
  entity-event-setup: done
  entity-unique-id: done
  has-entity-name: done
  runtime-data: done
  test-before-configure: done
  test-before-setup:
    status: done
    comment: >-
      Set-up is retried until the MQTT integration is ready. It does not wait for the bridge,
      whose entities are unavailable until it is heard from.
  unique-config-entry: done

  # Silver
  action-exceptions: done
  config-entry-unloading: done
  docs-configuration-parameters: done
  docs-installation-parameters: done
  entity-unavailable: done
  integration-owner:
    status: todo
    comment: The project has no public address, and so no account to name as its code owner.
  log-when-unavailable: done
  parallel-updates: done
  reauthentication-flow:
    status: exempt
    comment: The MQTT integration holds the only login.
  test-coverage: done

  # Gold
  devices: done
  diagnostics: done
  discovery: done
  discovery-update-info:
    status: exempt
    comment: A bridge is reached through the broker, and has no address that could change.
  docs-data-update: done
  docs-examples: done
  docs-known-limitations: done
  docs-supported-devices: done
  docs-supported-functions: done
  docs-troubleshooting: done
  docs-use-cases: done
  dynamic-devices: done
  entity-category: done
  entity-device-class: done
  entity-disabled-by-default:
    status: done
    comment: The duty, the estimated current, the lamp test, and the scroll mode and speed.
  entity-translations: done
  exception-translations: done
  icon-translations: done
  reconfiguration-flow: done
  repair-issues: done
  stale-devices:
    status: done
    comment: >-
      A display that its bridge no longer lists can be deleted. That is left to the user, since
      it may be out of the configuration only for a while. A push button has no pages to lose, and
      is removed automatically.

  # Platinum
  async-dependency:
    status: exempt
    comment: It reaches the bridge through the MQTT integration. Babel only formats dates.
  inject-websession:
    status: exempt
    comment: It makes no HTTP requests.
  strict-typing: done
