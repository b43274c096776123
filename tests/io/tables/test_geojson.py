import json

import pytest
from stop_samples import IDS, STOPS, as_text, save, times_of

from minlat import InputError, MinlatWarning
from minlat.io.read import read


def feature(coordinates, kind="Point", **members):
    return {"type": "Feature", "geometry": {"type": kind, "coordinates": coordinates}, "properties": None} | members


def collection(features, **members):
    return json.dumps({"type": "FeatureCollection", "features": features} | members, ensure_ascii=False)


FEATURES = [
    feature([lon, lat], properties={"name": name, "priority": weight, "service": service, "tags": ["a"]})
    for name, lat, lon, weight, service, _ in STOPS[1:]
]
VARIANTS = {
    "clean": collection(FEATURES),
    "windows": collection(FEATURES).replace("}, ", "},\r\n").encode("utf-16"),
    "mark": collection(FEATURES).encode("utf-8-sig"),
    "bare list": json.dumps(FEATURES),
    "numbered": collection([stop | {"id": number} for number, stop in enumerate(FEATURES)]),
    "named system": collection(FEATURES, crs={"properties": {"name": "urn:ogc:def:crs:OGC:1.3:CRS84"}}),
}


@pytest.mark.parametrize("name", VARIANTS)
def test_points_give_the_same_problem_as_the_table(tmp_path, name):
    problem, table = read(save(tmp_path, "a.geojson", VARIANTS[name])), read(save(tmp_path, "a.csv", as_text(STOPS)))
    assert problem.ids == IDS
    assert times_of(problem) == times_of(table)
    assert (problem.weights.tolist(), problem.service.tolist()) == (table.weights.tolist(), table.service.tolist())
    assert problem.details.columns["tags"][0] == '["a"]'


def test_feature_ids_serve_when_properties_have_none_and_the_geometry_beats_properties(tmp_path):
    features = [feature([1, 2, 99], id="a", properties={"lat": "old"}), feature([[3, 4]], "MultiPoint", id=7)]
    problem = read(save(tmp_path, "a.json", collection(features)), depot="a")
    assert problem.ids == ("a", "7")
    assert problem.positions.tolist() == [[1, 2], [3, 4]]


def test_a_line_is_passed_over_with_a_warning(tmp_path):
    with pytest.warns(MinlatWarning, match="feature 1 is a line"):
        assert read(save(tmp_path, "a.json", collection([feature([], "LineString"), *FEATURES]))).ids == IDS


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (collection([*FEATURES, feature([], "Polygon")]), "feature 5: the geometry is a 'Polygon'. Give each"),
        (collection([feature([0, 0], geometry=None)]), "feature 1: the geometry is missing"),
        (collection([feature([35.7, 139.7])]), "feature 1: .*swapped"),
        (collection([feature(["east", 1])]), "feature 1: .*longitude 'east' is not a number"),
        (collection([feature([1])]), r"Give \[longitude, latitude\]"),
        (collection(FEATURES, crs={"properties": {"name": "EPSG:3857"}}), "Export them in WGS 84"),
        (collection([]), "holds no stops"),
        (collection(FEATURES)[:-20], r"line 1, column \d+: this is not valid JSON"),
        ("[" * 100_000, "nested too deeply"),
        ('{"stops": 3}', "not a FeatureCollection"),
    ],
    ids=range(10),
)
def test_refusals(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        read(save(tmp_path, "a.geojson", text))
