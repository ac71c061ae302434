"""What the plugin's own Help buttons open. The manual's build reads this file alone, so it imports nothing of ours."""

from enum import Enum


class Topic(Enum):
    """A page of the manual, and the anchor of an English heading in it.

    Windows drops the anchor of a file's address. So the build gives each topic a small page, which sends the browser on
    to its heading, in either language.
    """

    HOME = "index"
    GETTING_STARTED = "getting-started"
    PANEL = "site#the-panel"
    WALLS = "columns#walls"
    WAREHOUSE = "site#a-warehouse"
    EQUIPMENT = "site#equipment"
    ACCIDENTS = "equipment#which-accidents"
    PROBABILITIES = "equipment#probabilities"
    NEIGHBOURS = "site#neighbours"
    COMPLIANCE = "site#compliance-and-remedies"
    MIXTURE = "warehouses#what-is-stored"
    SUBSTANCES = "substances#your-own-substances"
    TABLE_PREVIEW = "tables#the-preview"
    DOSSIER_SETTINGS = "algorithms/study"
    POINTS_TO_CHECK = "report#warnings"
    REPORT_TEXTS = "report#your-texts"
    REVISION = "report#revisions"
    RULEBOOK = "planning#the-rulebook"

    @property
    def page(self) -> str:
        return self.value.partition("#")[0]

    @property
    def anchor(self) -> str:
        return self.value.partition("#")[2]

    @property
    def forwarding_page(self) -> str:
        return f"help/{self.name.lower()}"
