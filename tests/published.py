"""Made-up places around Paris, in each form that lists are published in."""

import json

PADS = [  # code, name, latitude, longitude
    ("LFPI", "Héliport d'Issy", 48.8333, 2.2728),
    ("FR-9001", "Quai Est, Héliport", 48.8425, 2.3707),
    ("FR-9002", "Tour Ouest", 48.8925, 2.2361),
]
HEADER = (
    '"id","ident","type","name","latitude_deg","longitude_deg","elevation_ft","continent","iso_country",'
    '"iso_region","municipality","scheduled_service","icao_code","iata_code","gps_code","local_code",'
    '"home_link","wikipedia_link","keywords"'
)


def ourairports(pads=PADS):
    """A fifth value is the type."""
    rest = '112,"EU","FR","FR-IDF","Paris","no",,,,,,,'
    rows = (
        f'{n},"{code}","{(type or ["heliport"])[0]}","{name}",{north},{east},{rest}'
        for n, (code, name, north, east, *type) in enumerate(pads, 1)
    )
    return "\n".join([HEADER, *rows, ""]).encode()


def feature(coordinates, type="Point", **properties):
    return {
        "type": "Feature",
        "geometry": {"type": type, "coordinates": coordinates},
        "properties": properties,
    }


def collection(*features):
    return json.dumps({"type": "FeatureCollection", "features": features}, ensure_ascii=False).encode()


def geojson(pads=PADS):
    return collection(*(feature([east, north], ident=code, name=name) for code, name, north, east in pads))


def document(placemarks):
    head = '<?xml version="1.0" encoding="UTF-8"?>\n<kml xmlns="http://www.opengis.net/kml/2.2">'
    return f"{head}<Document><name>Pads</name><Folder>{placemarks}</Folder></Document></kml>".encode()


def kml(pads=PADS):
    return document(
        "\n".join(
            f'<Placemark><name>{name}</name><ExtendedData><Data name="code"><value>{code}</value></Data>'
            f"</ExtendedData><Point><coordinates>\n {east}, {north},35 </coordinates></Point></Placemark>"
            for code, name, north, east in pads
        )
    )
