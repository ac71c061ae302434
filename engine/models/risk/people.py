"""The inputs of a count of people."""

from ...inputs.declarations import Choice, Number, Option
from ...messages.text import Text

PEOPLE = Number(
    "people",
    Text("People"),
    Text("A field, or an expression, that gives the people in each stake."),
    ("personnes", "population", "habitants"),
    high=1e8,
    from_low=True,
)
POLYGONS = Choice(
    "polygons",
    Text("What the polygons are"),
    Text(
        "A building counts whole once touched; land or a grid cell, by its share of area. If empty, polygons are land "
        "when half of them cover 5,000 m² or more, and buildings otherwise."
    ),
    options=(
        Option("buildings", Text("buildings"), ("whole",)),
        Option("land", Text("land or grid cells"), ("share", "grid")),
    ),
)
LAND_FROM_M2 = 5000.0
