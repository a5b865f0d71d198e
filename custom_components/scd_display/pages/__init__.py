"""The pages that are made in Home Assistant. Each folder imports only from those after it.

- `authoring`: making and checking a page.
- `publishing`: keeping the bridge current.
- `kinds`: one file for each kind of page. Its `__init__.py` says how to add one.
- `home`: what we know about entities. `active.py` decides when an entity is active.
- `words`: language.
- `model`: plain data, and its storage.
"""
