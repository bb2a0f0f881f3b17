from datetime import timedelta


def test_a_closure_is_made_changed_and_lifted_and_everyone_reads_it(world, administrator, owner):
    def later(hours):
        return (world.now + timedelta(hours=hours)).isoformat()

    body = {"places": ["quay", "NARROWS"], "reason": "Fog", "ends_at": later(1)}
    owner.post("closures/", body, 403)
    assert (
        "Nothing has the code NOPE"
        in administrator.post("closures/", body | {"places": ["NOPE"]}, 400)["message"]
    )
    path = f"closures/{administrator.post('closures/', body, 201)['id']}/"
    changed = administrator.patch(path, {"places": ["QUAY", "ROOF"], "ends_at": later(2)})
    assert changed["places"] == ["QUAY", "ROOF"]
    assert owner.rows("closures/") == [changed]
    administrator.delete(path)
    assert owner.rows("closures/") == []


def test_a_pattern_takes_weekdays_and_dates(administrator):
    days = {"weekdays": [6, 7], "starts_on": "2099-01-01", "ends_on": None}
    curfew = {
        "vertiport": "QUAY",
        "arrivals": 0,
        "daily_from": "22:00",
        "daily_until": "06:00",
        "reason": "Noise",
    }
    assert days.items() <= administrator.post("capacity-rules/", curfew | days, 201).items()
