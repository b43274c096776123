"""Small valid map files and routers' replies, for the fuzzer to start from."""

import json

STOPS = [("Depot", 52.1958, 0.1372), ("Café", 52.2003, -0.0391), ("007", 52.2142, 0.1128)]
TIMES = [[0, 610, None], [640, 0, 1200], [300, 1160, 0]]
PAIRS = [(row, column, time) for row, times in enumerate(TIMES) for column, time in enumerate(times)]

_DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>\n'


def kml() -> list[str]:
    point = "<Point><coordinates>{lon},{lat},0</coordinates></Point>"
    data = (
        '<Data name="priority"><value>2</value></Data><SchemaData><SimpleData name="demand">3</SimpleData></SchemaData>'
    )
    plain = _each(f"<Placemark><name>{{name}}</name>{point}</Placemark>")
    rich = _each(
        "<Folder><name>By {name}</name><Placemark><name>{name}</name><address>1 Mill Road</address>\n"
        f"<description><![CDATA[<b>Ring</b>]]></description><ExtendedData>{data}</ExtendedData>\n"
        f"<MultiGeometry>{point}</MultiGeometry></Placemark></Folder>"
    )
    others = (
        "<Placemark><LineString><coordinates>0.1,52.1 0.2,52.2</coordinates></LineString></Placemark>\n"
        "<NetworkLink><Link><href>more.kml</href></Link></NetworkLink>\n"
    )
    start = f'{_DECLARATION}<kml xmlns="http://www.opengis.net/kml/2.2"><Document>\n'
    return [f"{start}{body}</Document></kml>\n" for body in (plain, rich, plain + others)]


def gpx() -> list[str]:
    point = '<wpt lat="{lat}" lon="{lon}"><ele>9</ele><name>{name}</name><sym>Flag</sym></wpt>'
    extended = point.replace("</wpt>", '<extensions><a:service xmlns:a="urn:a">60</a:service></extensions></wpt>')
    route = f"<rte><name>Round</name>\n{_each(point.replace('wpt', 'rtept'))}</rte>\n"
    track = '<trk><trkseg><trkpt lat="52.2" lon="0.1"/></trkseg></trk>\n'
    start = _DECLARATION + '<gpx version="1.{0}" creator="minlat" xmlns="http://www.topografix.com/GPX/1/{0}">\n'
    bodies = [(0, _each(point)), (1, _each(extended)), (1, route), (1, _each(point) + route + track)]
    return [f"{start.format(version)}{body}</gpx>\n" for version, body in bodies]


def replies() -> list[str]:
    return [json.dumps(reply, ensure_ascii=False) for reply in (*_valhalla(), *_google(), *_graphhopper())]


def _each(template: str) -> str:
    return "".join(template.format(name=name, lat=lat, lon=lon) + "\n" for name, lat, lon in STOPS)


def _rows(entries: list[dict]) -> list[list[dict]]:
    return [entries[start : start + len(STOPS)] for start in range(0, len(entries), len(STOPS))]


def _valhalla() -> list[dict]:
    places = [{"lat": lat, "lon": lon} for _, lat, lon in STOPS]
    entries = [{"from_index": row, "to_index": column, "time": time} for row, column, time in PAIRS]
    return [
        {"sources_to_targets": _rows(entries), "sources": places, "targets": places, "units": "kilometers"},
        {"sources_to_targets": {"durations": TIMES}, "units": "kilometers"},
    ]


def _google() -> list[dict | list]:
    names = [name for name, _, _ in STOPS]
    entries = [
        {"status": "ZERO_RESULTS"} if time is None else {"status": "OK", "duration": {"value": time}}
        for _, _, time in PAIRS
    ]
    rows = [{"elements": row} for row in _rows(entries)]
    elements = [
        {"originIndex": row, "destinationIndex": column, "status": {}}
        | ({"condition": "ROUTE_NOT_FOUND"} if time is None else {"condition": "ROUTE_EXISTS", "duration": f"{time}s"})
        for row, column, time in reversed(PAIRS)
    ]
    return [{"origin_addresses": names, "destination_addresses": names, "rows": rows, "status": "OK"}, elements]


def _graphhopper() -> list[dict]:
    reply = {"times": TIMES, "info": {"took": 1}, "hints": [{"message": "No way", "point_pairs": [[0, 2]]}]}
    return [reply, {"status": "finished", "solution": reply}]
