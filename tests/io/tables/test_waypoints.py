import io
import struct
import tracemalloc
from zipfile import ZIP_BZIP2, ZIP_DEFLATED, ZipFile

import pytest

from minlat import InputError, MinlatWarning, limits
from minlat.io.options import ReadOptions
from minlat.io.tables import waypoints
from minlat.io.tables.placing import Placing
from minlat.io.tables.stops import Stops

pytestmark = pytest.mark.filterwarnings("error")

LINE = "<LineString><coordinates>0,1 2,3</coordinates></LineString>"
AREA = "<Polygon><outerBoundaryIs><LinearRing/></outerBoundaryIs></Polygon>"
LINK = "<NetworkLink><Link><href>layers/more.kml</href></Link></NetworkLink>"
TRACK = '<trk><name>Ride</name><trkseg><trkpt lat="1" lon="2"/></trkseg></trk>'


def point(coordinates="0.5,52.25,0"):
    return f"<Point><coordinates>{coordinates}</coordinates></Point>"


def mark(name="", inside=None, data=""):
    return f"<Placemark><name>{name}</name>{point() if inside is None else inside}{data}</Placemark>"


def extended(**values):
    items = "".join(f'<Data name="{name}"><value>{value}</value></Data>' for name, value in values.items())
    return f"<ExtendedData>{items}</ExtendedData>"


def stops_of(table):
    return Stops(table, options := ReadOptions(), None, Placing(None, options))


def kml(*parts):
    return f'<kml xmlns="http://www.opengis.net/kml/2.2"><Document><name>Map</name>{"".join(parts)}</Document></kml>'


def gpx(*parts, version=1):
    return f'<gpx xmlns="http://www.topografix.com/GPX/1/{version}" xmlns:a="urn:a">{"".join(parts)}</gpx>'


def spot(name, lat=52, inside="", tag="wpt"):
    return f'<{tag} lon="0.5" lat="{lat}"><name>{name}</name>{inside}</{tag}>'


def route(name, **lats):
    return f"<rte><name>{name}</name>{''.join(spot(stop, lat, tag='rtept') for stop, lat in lats.items())}</rte>"


def declared(encoding, text):
    return f'<?xml version="1.0" encoding="{encoding}"?>\n{text}'


def parse(content):
    data = content.encode() if isinstance(content, str) else content
    assert waypoints.recognises(data)
    return waypoints.parse(data, "a")


def zipped(members, method=ZIP_DEFLATED):
    with ZipFile(file := io.BytesIO(), "w", method) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return file.getvalue()


def test_a_placemark_gives_its_longitude_first():
    table = parse(
        kml(mark("Depot", point("\n -1.5, 52.25 \n")), mark("007", f"<MultiGeometry>{point()}</MultiGeometry>"))
    )
    assert table.coordinates == {"lat": (52.25, 52.25), "lon": (-1.5, 0.5)}
    assert table.columns == {"name": ("Depot", "007"), **table.coordinates}
    assert table.place(1) == "a, placemark 2"


def test_fields_and_data_become_columns():
    fields = "<description><![CDATA[<b>Ring</b>]]></description><address>Mill Road</address>"
    schema = '<SchemaData><SimpleData name="demand">3</SimpleData></SchemaData><a:bay xmlns:a="urn:a">7</a:bay>'
    table = parse(
        kml(
            mark("A", point() + fields, extended(priority=2, id="")),
            mark("B", data=f"<ExtendedData>{schema}</ExtendedData>"),
        )
    )
    assert table.columns == {
        "name": ("A", "B"),
        "description": ("<b>Ring</b>", ""),
        "address": ("Mill Road", ""),
        "priority": ("2", ""),
        "demand": ("", "3"),
        "bay": ("", "7"),
        **table.coordinates,
    }


@pytest.mark.parametrize(("value", "more"), [("A", {}), ("Other", {"data Name": ("Other",)})])
def test_data_does_not_take_the_place_of_the_name_or_the_point(value, more):
    table = parse(kml(mark("A", data=extended(Name=value, lat=1))))
    assert table.columns == {"name": ("A",), "lat": ("1",), "lon": (0.5,), **more}
    stops = stops_of(table)
    assert (stops.ids, stops.points.tolist()) == (("A",), [[52.25, 0.5]])


def test_stops_need_no_names():
    assert stops_of(parse(kml(mark(), mark()))).ids == (0, 1)


def test_folders_are_named_when_they_tell_stops_apart():
    inner = f"<Folder>{mark('B')}<name>Inner</name></Folder>"
    table = parse(kml(f"<Folder><name>Outer</name>{mark('A')}{inner}{mark('C')}</Folder>", mark("D")))
    assert table.columns["folder"] == ("Outer", "Inner", "Outer", "")
    assert "folder" not in parse(kml(f"<Folder><name>Only</name>{mark('A')}{mark('B')}</Folder>")).columns


def test_what_is_no_stop_gets_one_warning():
    shapes = [mark("", LINE), mark("", LINE), mark("", AREA), mark("", "<MultiTrack><Track/></MultiTrack>")]
    with pytest.warns(MinlatWarning, match="2 lines, 1 polygon, 1 track, 1 network link and 1 loose point") as caught:
        table = parse(kml(*shapes, LINK, f"<PhotoOverlay>{point()}</PhotoOverlay>", mark("A")))
    assert (len(caught), table.lines) == (1, [5])


def test_a_long_file_keeps_every_stop():
    names = tuple(map(str, range(3000)))
    assert parse(kml("<Folder>", *map(mark, names), "</Folder>")).columns["name"] == names


def test_a_track_is_not_held_in_memory():
    data = gpx(
        spot("A"), "<trk><trkseg>", '<trkpt lat="1" lon="2"><ele>3</ele></trkpt>' * 20_000, "</trkseg></trk>"
    ).encode()
    tracemalloc.start()
    try:
        with pytest.warns(MinlatWarning, match="1 track"):
            waypoints.parse(data, "a")
        assert tracemalloc.get_traced_memory()[1] < 5 * len(data)
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize(("version", "wrap"), [(0, "{}"), (1, "<extensions><a:More>{}</a:More></extensions>")])
def test_waypoints_and_their_extensions(version, wrap):
    own = wrap.format("<a:demand>4</a:demand><a:tag>x</a:tag><a:tag>y</a:tag>")
    inside = f"<ele>9</ele><cmt>c</cmt><desc>d</desc><link><type>t</type></link><sym>Flag</sym>{own}"
    table = parse(gpx("<metadata><name>Map</name></metadata>", spot("A", 51, inside), version=version))
    cells = {"name": "A", "desc": "d", "cmt": "c", "sym": "Flag", "demand": "4", "tag": "x; y", "lat": 51, "lon": 0.5}
    assert table.columns == {heading: (cell,) for heading, cell in cells.items()}
    assert table.place(0) == "a, waypoint 1"


def test_route_points_serve_when_there_are_no_waypoints():
    assert parse(gpx(route("Monday", A=1, B=2))).columns == {"name": ("A", "B"), "lat": (1, 2), "lon": (0.5, 0.5)}
    with pytest.warns(MinlatWarning, match="passed over 1 repeated route point"):
        table = parse(gpx(route("Monday", A=1, B=2), route("Friday", A=1, C=3)))
    assert (table.columns["route"], table.place(2)) == (("Monday", "Monday", "Friday"), "a, route point 4")


def test_a_route_beside_waypoints_is_mentioned_only_if_it_goes_elsewhere():
    assert parse(gpx(spot("A", 1), spot("B", 2), route("", B=2, A=1))).columns["name"] == ("A", "B")
    with pytest.warns(MinlatWarning, match="read the waypoints as stops, and passed over 1 track and 1 route point"):
        assert parse(gpx(spot("A", 1), route("", A=1, C=3), TRACK)).columns["name"] == ("A",)


@pytest.mark.parametrize(
    ("name", "claimed", "encoding"),
    [
        ("Café", "UTF-8", "utf-8-sig"),
        ("Café", "UTF-16", "utf-16"),
        ("Café", "UTF-16", "utf-16-be"),
        ("Café", "UTF-8", "utf-32"),
        ("Café", "UTF-16", "utf-8"),
        ("Café", "ISO-8859-1", "latin-1"),
        ("Склад", "windows-1251", "cp1251"),
        ("倉庫", "Shift_JIS", "shift_jis"),
        ("5 €", "ISO-8859-15", "iso8859-15"),
        *(("Café", claimed, "utf-8") for claimed in ("US-ASCII", "ISO-8859-1", "x-none", "zlib", "idna")),
    ],
)
def test_encodings(name, claimed, encoding):
    assert parse(("\r\n\n" + declared(claimed, kml(mark(name)))).encode(encoding)).columns["name"] == (name,)


@pytest.mark.parametrize("claimed", ["UTF-8", "x-none", "zlib", "unicode_escape", "idna"])
def test_a_code_page_under_a_false_declaration_is_guessed(claimed):
    with pytest.warns(MinlatWarning, match="not UTF-8"):
        assert parse(declared(claimed, kml(mark("Частная школа"))).encode("cp1251")).columns["name"] == (
            "Частная школа",
        )


@pytest.mark.parametrize(
    "text",
    [
        "",
        "<id>,lat,lon\n1,2,3",
        "<name>\t<lat>\t<lon>\nA\t1\t2",
        "<5 kg,x,y",
        "<b>Name</b>,x,y",
        "<gpx>,x,y",
        "x,y\n<a/>,1",
    ],
)
def test_a_table_is_not_taken_for_xml(text):
    assert not waypoints.recognises(text.encode())
    assert not waypoints.recognises(text.encode("utf-16"))


REFUSED = {
    "address": (
        kml(mark("A"), mark("B", "<address>Mill Road</address>")),
        r"placemark 2 \('B'\).*'Mill Road'.*geocoder",
    ),
    "no point": (kml(mark("A", "")), "it has no point"),
    "two points": (kml(mark("A", f"<MultiGeometry>{point() * 2}</MultiGeometry>")), "it has 2 points"),
    "two positions": (kml(mark("A", point("1,2 3,4"))), "the coordinates are '1,2 3,4'"),
    "decimal commas": (kml(mark("A", point("0,5,52,25"))), "with decimal points"),
    "empty point": (kml(mark("A", "<Point/>")), "the point has no coordinates"),
    "word": (kml(mark("A", point("1,nan"))), "the latitude 'nan' is not a number"),
    "link": (kml(LINK), "only a network link to 'layers/more.kml', and minlat fetches nothing"),
    "line": (kml(mark("", LINE)), "holds no stops, only 1 line"),
    "empty": ("<kml/>", "holds no stops. Add a placemark"),
    "track": (gpx(TRACK), "only a track.*Mark each stop as a waypoint"),
    "no latitude": (gpx(spot("A"), '<wpt lon="1"/>'), "waypoint 2: the latitude is empty"),
    "page": ("<!DOCTYPE html><html><p>Sign in<br></html>", "web page"),
    "page as .xls": ("<table border=1><tr><td>lat&nbsp;</td></tr></table>", "save it as .xlsx or CSV"),
    "spreadsheet": ('<?mso-application progid="Excel.Sheet"?><Workbook/>', "Excel 2003"),
    "other": ("<stops><stop/></stops>", "neither KML nor GPX: its root is 'stops'"),
    "cut short": ("\n" + declared("UTF-8", kml(mark("A"))[:-9]), "line 3: this is not valid XML"),
    "only a declaration": ('<?xml version="1.0"?>', "not valid XML"),
    "entity": ('<!DOCTYPE kml [<!ENTITY a "A">]>' + kml(mark("&a;")), "DOCTYPE"),
    "outer entity": (
        declared("UTF-16", '<!DOCTYPE kml SYSTEM "absent.dtd"><kml/>').encode("utf-16"),
        "line 2.*DOCTYPE",
    ),
    "undefined entity": (kml(mark("&a;")), "undefined entity"),
    "deep folders": (kml("<Folder>" * 5000, "</Folder>" * 5000), "nested too deeply"),
    "deep geometry": (kml(mark("A", "<MultiGeometry>" * 5000 + "</MultiGeometry>" * 5000)), "nested too deeply"),
}


@pytest.mark.parametrize("name", REFUSED)
def test_refusals(name):
    content, message = REFUSED[name]
    with pytest.raises(InputError, match=message):
        parse(content)


@pytest.mark.parametrize("text", [kml(mark() * 3), gpx(spot("") * 3), gpx(route("", A=1, B=2, C=3))])
def test_too_many_stops(monkeypatch, text):
    monkeypatch.setattr(limits, "MOST_STOPS", 2)
    with pytest.raises(InputError, match="than the limit of 2"):
        parse(text)


def test_a_kmz_gives_its_main_kml():
    assert waypoints.unpacked(zipped({"__MACOSX/._map.kml": "x", "pin.png": "x", "map.KML": "main"}), "a") == b"main"
    with pytest.warns(MinlatWarning, match="'doc.kml' was read, and not 'more.kml'"):
        assert waypoints.unpacked(zipped({"more.kml": "x", "doc.kml": "main"}), "a") == b"main"


def test_other_data_is_no_kmz():
    workbook = zipped({"[Content_Types].xml": "x", "xl/embeddings/a.kml": "x"})
    for data in (b"PK,x,y", kml().encode(), workbook, zipped({"a.csv": "x"}), zipped({"doc.kml": "x"})[:-9]):
        assert waypoints.unpacked(data, "a") is None


def test_a_kmz_past_the_limit_is_refused_even_if_it_understates_its_size(monkeypatch):
    monkeypatch.setattr(limits, "LARGEST_UNPACKED", 2**20)
    data = zipped({"doc.kml": " " * 2**21})
    with pytest.raises(InputError, match="larger than the limit of 1 MB"):
        waypoints.unpacked(data, "a")
    with pytest.raises(InputError, match="damaged"):
        waypoints.unpacked(data.replace(struct.pack("<I", 2**21), struct.pack("<I", 9)), "a")
    with pytest.raises(InputError, match="packed in an unusual way"):
        waypoints.unpacked(zipped({"doc.kml": "x"}, ZIP_BZIP2), "a")
