"""Which colour each operator has on every map."""

from auctions.formats.replay import Json
from auctions.models import Operator


def with_liveries(data: Json) -> Json:
    """Number the operators in the order in which they joined, so that a newcomer changes nobody's."""
    joined = {
        code: n for n, code in enumerate(Operator.objects.order_by("pk").values_list("code", flat=True))
    }
    return data | {"operators": [one | {"livery": joined[one["id"]]} for one in data["operators"]]}
