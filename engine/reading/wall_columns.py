"""The columns of a layer of walls."""

from ..inputs.declarations import Choice, Input, Option
from ..messages.text import Text
from ..models.quantities import HEIGHT

WALL_ID = Input("id", Text("Identifier"), Text("It names the wall in the results."), ("name", "nom", "mur", "wall"))
STOPS = Choice(
    "stops",
    Text("What the wall withstands"),
    Text("Required when a run holds both fires and explosions; otherwise, if empty, the wall acts."),
    ("arrête", "résiste à", "protège de"),
    options=(
        Option("fire", Text("fire"), ("feu", "incendie", "coupe-feu", "thermique")),
        Option("blast", Text("blast"), ("explosion", "surpression")),
        Option("both", Text("both"), ("tout", "tous")),
        Option("none", Text("nothing"), ("aucun",)),
    ),
)
INPUTS = (WALL_ID, HEIGHT, STOPS)
