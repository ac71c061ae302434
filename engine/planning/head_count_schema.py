"""The fields of a count of people, line by line."""

from ..geometry.layers import Field, Schema
from ..messages.text import Text
from ..models.risk import people, planning
from ..schemas import PHENOMENON, ZONE

COUNTED = {**{kind: method.name for kind, method in people.METHODS.items()}, "total": Text("Total")}
GRAVITY_DETAIL = Schema(
    "headcount",
    Text("People, line by line"),
    "",
    (
        PHENOMENON,
        ZONE,
        Field("kind", str, Text("What is counted"), values=COUNTED),
        Field("stake", str, Text("Stake")),
        Field("count", int, Text("Stakes on this line")),
        Field("quantity", float, Text("People, dwellings, km or ha")),
        Field("rate", float, Text("People for each")),
        Field("share", float, Text("Share exposed")),
        Field("people", float, Text("People")),
        Field("azimuth", float, Text("Direction of the plume (°)")),
        Field("gravity", str, Text("Gravity from this zone alone"), values=planning.GRAVITIES),
        Field("reason", str, Text("Reason"), values={key: words for key, (_, _, words) in planning.REASONS.items()}),
    ),
)
