"""`python -m scd_bridge`."""

from .cli import main

raise SystemExit(main())
