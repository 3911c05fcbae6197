"""Talking to other repositories: OAI-PMH harvest and SWORD deposit."""

from collab.repositories.depositing import Deposit, Target, deposit
from collab.repositories.harvesting import Harvest, HarvestStopped, Progress, harvest
from collab.repositories.retries import Patience
from collab.repositories.targets import read_targets

__all__ = [
    "Deposit",
    "Harvest",
    "HarvestStopped",
    "Patience",
    "Progress",
    "Target",
    "deposit",
    "harvest",
    "read_targets",
]
