from tests.maps import feature, geojson


def test_a_layer_is_added_listed_and_removed(administrator, owner):
    data = geojson(feature("LineString", [[-122.4, 37.7], [-122.3, 37.8]]), {"geometry": None})
    added = administrator.post("map-layers/?name=Bridge&colour=red", data, 201)
    assert added["warnings"] == ["Features that have no shape are left out: 1."]
    assert (added["layer"]["colour"], added["layer"]["points"]) == ("red", 2)
    assert owner.get("map-layers/")["results"] == [added["layer"]]

    assert "This name is taken" in str(administrator.post("map-layers/?name=bridge", data, 400))
    assert "not valid JSON" in str(administrator.post("map-layers/?name=Torn", data[:-5], 400))
    assert administrator.send("DELETE", f"map-layers/{added['layer']['id']}/").status_code == 204
    assert owner.get("map-layers/")["results"] == []
