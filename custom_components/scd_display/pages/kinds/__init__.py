"""The kinds of page.

To add one, write a file here with a `Builder` and a `PageKind` (see `clock.py` for a short one, and
`shared/base.py` for their parts), list it below, and give it its words in the repository's
`strings/`. The dialog, the editor and the feeds all work from this table.
"""

from .appliance import APPLIANCE
from .clock import CLOCK
from .entity import ENTITY
from .indicator import INDICATOR
from .summary import SUMMARY
from .template import TEMPLATE

# In the order of the menu.
KINDS = {kind.name: kind for kind in (ENTITY, SUMMARY, APPLIANCE, CLOCK, TEMPLATE, INDICATOR)}
