"""Write the integration's `translations/` from `strings/`, where each text stands once.

Home Assistant wants a field's words again in every form and action that has the field. In
`strings/`, they are under `page_fields` and `action_fields`, and a form or an action lists under
`fields` only the words that differ. Run this after a change of the strings or of a form:

    .venv/home-assistant/bin/python -m strings.build
"""

import json
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from homeassistant.util.yaml import load_yaml_dict

from custom_components.scd_display.pages.authoring.flow import fields_by_step

Tree = dict[str, Any]

_ROOT = Path(__file__).parent.parent
_INTEGRATION = _ROOT / "custom_components/scd_display"


def translations() -> dict[Path, str]:
    """Return the text of each file that Home Assistant reads."""
    return {
        _INTEGRATION / "translations" / source.name: json.dumps(
            _expand(json.loads(source.read_bytes())), indent=2, ensure_ascii=False
        )
        + "\n"
        for source in sorted((_ROOT / "strings").glob("*.json"))
    }


def _expand(strings: Tree) -> Tree:
    page_fields, action_fields = strings.pop("page_fields"), strings.pop("action_fields")
    for step, (in_view, folded) in fields_by_step().items():
        form = strings["config_subentries"]["page"]["step"][step]
        # A folded field comes into view with its error, and the editor has no section.
        words = _words((*in_view, *folded), page_fields, form.pop("fields", {}))
        form |= _as_form(words, words)
        if folded:
            form["sections"] = {"more": page_fields["more"] | _as_form(words, folded)}
    actions: Tree = load_yaml_dict(_INTEGRATION / "services.yaml")
    for name, action in strings["services"].items():
        names = _action_fields(actions[name])
        action["fields"] = _words(names, action_fields, action.get("fields", {}))
    return strings


def _words(names: Iterable[str], usual: Tree, own: Tree) -> Tree:
    return {name: usual[name] | own.get(name, {}) for name in names}


def _as_form(words: Tree, names: Iterable[str]) -> Tree:
    return {
        "data": {name: words[name]["name"] for name in names},
        "data_description": {name: words[name]["description"] for name in names},
    }


def _action_fields(group: Tree) -> list[str]:
    """List the fields of an action, with those in its sections."""
    return [
        inner
        for name, field in group.get("fields", {}).items()
        for inner in (_action_fields(field) if "fields" in field else [name])
    ]


if __name__ == "__main__":
    for path, text in translations().items():
        path.write_text(text, encoding="utf-8")
