"""The replies of Nominatim and Photon. One of another shape raises a built-in error."""

from typing import Any

from tourwright.addresses.features import Feature, Kind
from tourwright.addresses.hits import Hit

STREET_KEYS = ("road", "street", "pedestrian", "footway", "square", "place")
TOWN_KEYS = (
    *("city", "town", "village", "municipality", "hamlet", "suburb", "city_district", "borough", "district"),
    *("quarter", "neighbourhood", "locality"),
)
REGION_KEYS = ("county", "state", "province", "region", "country", "country_code", "countrycode")


def read_hits(reply: Any) -> list[Hit]:
    if isinstance(reply, list):
        return [_nominatim(place) for place in reply]
    return [_photon(feature) for feature in reply["features"]]


def _nominatim(place: Any) -> Hit:
    parts = place.get("address", {}) | {"name": place.get("name")}
    sort = place.get("category", place.get("class"))
    features = _features(parts, parts.get("house_number"), sort, place["lat"], place["lon"])
    return Hit(str(place.get("display_name") or features[0].name), features, has_every_word=True)


def _photon(feature: Any) -> Hit:
    parts, (lon, lat) = feature["properties"], feature["geometry"]["coordinates"]
    features = _features(parts, parts.get("housenumber"), parts.get("osm_key"), lat, lon)
    first = features[0]
    label = ", ".join(filter(None, (f"{first.name} {first.number}".strip(), *first.towns[:1])))
    return Hit(label, features, has_every_word=False)


def _features(parts: Any, number: Any, sort: Any, lat: Any, lon: Any) -> list[Feature]:
    """A shop is both a house and a named place."""
    if not (abs(float(lat)) <= 90 and abs(float(lon)) <= 180):
        raise ValueError("not on the Earth")

    def texts(*keys: str) -> tuple[str, ...]:
        return tuple(str(parts[key]) for key in keys if parts.get(key))

    states = (str(code).rpartition("-")[2] for key, code in parts.items() if key.startswith("ISO3166"))
    name, street = "".join(texts("name")), next(iter(texts(*STREET_KEYS)), "")
    towns, regions = texts(*TOWN_KEYS), (*texts(*REGION_KEYS), *states)
    place = Feature(Kind.PLACE, name, float(lat), float(lon), "", "".join(texts("postcode")), towns, regions)
    if number and street:
        return [place._replace(kind=Kind.HOUSE, name=street, number=str(number)), *[place] * bool(name)]
    if sort == "highway" or (street and not name):
        return [place._replace(kind=Kind.STREET, name=name or street)]
    return [place._replace(kind=Kind.TOWN) if sort in ("place", "boundary") and not street else place]
