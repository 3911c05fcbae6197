"""Talking to other repositories: OAI-PMH harvest and SWORD deposit."""

from collab.repositories.harvesting import Harvest, HarvestStopped, Progress, harvest
from collab.repositories.retries import Patience

__all__ = ["Harvest", "HarvestStopped", "Patience", "Progress", "harvest"]
