"""Talking to other repositories: OAI-PMH harvest and SWORD deposit."""

from collab.repositories.depositing import Deposit, deposit
from collab.repositories.harvesting import Harvest, HarvestStopped, Progress, harvest
from collab.repositories.journal import FolderJournal
from collab.repositories.retries import Patience
from collab.repositories.targets import Target, read_targets

__all__ = [
    "Deposit",
    "FolderJournal",
    "Harvest",
    "HarvestStopped",
    "Patience",
    "Progress",
    "Target",
    "deposit",
    "harvest",
    "read_targets",
]
