"""The entry point of `scripts/install`."""

from . import main

raise SystemExit(main())
