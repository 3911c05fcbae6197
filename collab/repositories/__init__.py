"""Talking to other repositories: OAI-PMH harvest, SWORD deposit, and writing back to DSpace.

- `harvester` runs a harvest. `discovery` finds the address, `format_choice` the format and `harvest_range`
  the dates. `oai_client` sends each request, `harvest_folder` keeps the pages, and `record_count` counts
  their records.
- `depositor` runs a deposit, to one of the `deposit_targets`. `deposit_steps` orders the requests,
  `sword_packages` builds what is sent, `sword` sends it, and `journal` records how far it got.
- `dspace/` writes subjects and corrections into DSpace's items.
- All use `retries` for a busy server, `bot_filters` for one that is shut off, and `checkpoints` for files.
"""

from typing import TYPE_CHECKING

from collab.lazy import lazy_exports

if TYPE_CHECKING:
    from collab.repositories.deposit_targets import Target, read_targets
    from collab.repositories.depositor import Deposit, deposit
    from collab.repositories.harvester import HarvestProgress, HarvestResult, HarvestStopped, harvest
    from collab.repositories.harvester import HarvestProgress as Progress
    from collab.repositories.harvester import HarvestResult as Harvest
    from collab.repositories.journal import FolderJournal
    from collab.repositories.retries import RetryPolicy
    from collab.repositories.retries import RetryPolicy as Patience
else:
    __getattr__, __dir__ = lazy_exports(__name__)

__all__ = [
    "Deposit",
    "FolderJournal",
    "Harvest",
    "HarvestProgress",
    "HarvestResult",
    "HarvestStopped",
    "Patience",
    "Progress",
    "RetryPolicy",
    "Target",
    "deposit",
    "harvest",
    "read_targets",
]
