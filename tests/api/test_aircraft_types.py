TAXI = {"code": "TAXI", "name": "Taxi", "cruise_speed": 100, "top_speed": 120, "range_km": 12.5}


def test_a_type_is_added_given_to_an_aircraft_and_enforced(world, owner, rival, administrator, menu):
    owner.post("aircraft-types/", TAXI, 403)
    assert administrator.post("aircraft-types/", TAXI, 201) == {**TAXI, "recharge_minutes": 0, "size_m": None}
    administrator.post("aircraft-types/", TAXI, 409)
    assert owner.get("aircraft-types/taxi/")["range_km"] == 12.5
    rival.patch("aircraft/A1/", {"type": "TAXI"}, 404)
    assert owner.patch("aircraft/A1/", {"type": "taxi"})["type"] == "TAXI"
    assert owner.patch("aircraft/A1/", {"turnaround_minutes": 7})["type"] == "TAXI"
    assert owner.patch("aircraft/A1/", {"type": "NONE"}, 400)["problems"][0]["place"] == "type"
    assert (
        owner.post("aircraft/", {"registration": "A3", "base": None, "type": "taxi"}, 201)["type"] == "TAXI"
    )

    path, far = f"rounds/{world.round.pk}/menus/", menu("A1", "10")
    far["routes"][0]["legs"][0]["destination"] = "ROOF"
    assert "too far: 19 km" in owner.post(path, far, 400)["problems"][0]["cause"]
    owner.post(path, menu("A1", "10"), 201)
    world.clear()
    assert "only an administrator" in owner.patch("aircraft/A1/", {"type": None}, 409)["problems"][0]["cause"]
    administrator.patch("aircraft-types/TAXI/", {"range_km": 5}, 409)
    administrator.patch("aircraft-types/TAXI/?decision=efficiency", {"range_km": 5})
    assert world.cancelled() == ["A1"]
    administrator.delete("aircraft-types/TAXI/", 409)


def test_a_type_that_could_not_fly_is_refused_by_its_field(administrator):
    for name, value in {"top_speed": 99, "range_km": 0, "size_m": -1, "code": "a b"}.items():
        assert (
            administrator.post("aircraft-types/", {**TAXI, name: value}, 400)["problems"][0]["place"] == name
        )


def test_a_leg_shows_its_holds_and_can_be_sent_back_as_it_was_read(world, owner, administrator, menu):
    assert administrator.patch("sectors/NARROWS/", {"radius_km": 2})["radius_km"] == 2
    path, sent = f"rounds/{world.round.pk}/menus/", menu("A1", "10")
    filed = owner.post(path, sent, 201)
    [leg] = sent["routes"][0]["legs"] = filed["routes"][0]["legs"]
    assert (leg["crossings"], [held["sector"] for held in leg["passes"]]) == ([], ["NARROWS"])
    assert owner.post(path, sent, 201)["receipt"] == filed["receipt"]
    world.clear()
    assert owner.rows("flights/")[0]["passes"] == leg["passes"]


def test_the_network_sheet_carries_size_chargers_and_radius(administrator):
    def upload(sheet, status=200):
        return administrator.post("sheets/network/", sheet, status, content_type="text/csv")

    header = "Kind,Code,Name,Latitude,Longitude,Largest aircraft (m),Chargers,Radius km\n"
    upload(f'{header}vertiport,TOR,Tor,37.7,-122.3,"15,5 m",No,\nsector,GAP,Gap,37.7,-122.2,,,1.250\n')
    tor = administrator.get("vertiports/TOR/")
    assert (tor["max_size_m"], tor["chargers"], administrator.get("sectors/GAP/")["radius_km"]) == (
        15.5,
        False,
        1.25,
    )
    assert upload(administrator.send("GET", "sheets/network/?format=csv").content)["changed"] == []
    refused = upload(f"{header}vertiport,TOR,Tor,37.7,-122.3,wide,perhaps,3\n", 400)
    assert [p["place"].split("column ")[1] for p in refused["problems"]] == [
        "Largest aircraft",
        "Chargers",
        "Radius",
    ]
    assert (
        "column Radius" in upload(f"{header}sector,GAP,Gap,37.7,-122.2,,,900\n", 400)["problems"][0]["place"]
    )


def test_a_menu_sheet_is_refused_by_its_row_with_the_cause(world, owner, administrator):
    administrator.patch("market/settings/", {"top_speed": 200})
    round = world.open()
    departs, arrives = (f"{round.grid.time(slot).astimezone(round.zone):%H:%M}" for slot in (1, 2))
    sheet = f"Aircraft,From,To,Departs,Arrives,Bid\nA1,Pier,Roof,{departs},{arrives},10\n"
    [problem] = owner.post(f"rounds/{round.pk}/sheet/", sheet, 400, content_type="text/csv")["problems"]
    assert ("row 2" in problem["place"], "too fast: 19 km in 5 min" in problem["cause"]) == (True, True)
