import re
from datetime import timedelta

from auctions.models import Disruption
from auctions.services.network import editing
from auctions.services.network.closures import add_closure


def test_a_regulator_reads_the_network_and_is_offered_nothing_that_it_may_not_do(world, client_for):
    world.contest()
    world.cut(world.quay, 0, 9, arrivals=0)
    add_closure(
        None, [world.roof], {"reason": "Fog", "ends_at": world.now + timedelta(hours=1)}, now=world.now
    )
    editing.save_limit(
        None, None, [world.pier], {"name": "Noise", "window_minutes": 5, "maximum": 9}, now=world.now
    )
    client, links = client_for(world.regulator), set()
    for path, words in {
        "network/": ["Quay", "Narrows"],
        "capacity/": ["Works", "Fog", "Noise"],
        "flights/disruptions/": ["Works"],
        f"flights/disruptions/{Disruption.objects.get().pk}/": ["A1", "70.00"],
    }.items():
        page = client.get(f"/administration/{path}").text.partition("<main")[2]
        assert [word for word in words if word not in page] == [], path
        assert 'method="post"' not in page
        links |= set(re.findall(r'href="(/(?!static|api)[^"]*)"', page))
    assert len(links) > 4
    assert [link for link in links if client.get(link).status_code != 200] == []
