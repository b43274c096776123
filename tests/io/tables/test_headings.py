"""Headings as firms write them, and the ids and places under them."""

import pytest
from stop_samples import as_text, assert_warns_once, times_of, town

from minlat import InputError

ROWS = [["Depot", 48.1, 11.5, 0, "", 0], ["J7", 48.105, 11.5, 45, 3, 12.5], ["J9", 48.11, 11.5, 20, 1, 4]]


@pytest.mark.parametrize(
    "headings",
    [
        "Job No|Latitude|Longitude|Duration (min)|Priority|Weight (kg)",
        "Order #|GPS Lat|GPS Long|Time at stop [minutes]|Job priority|Qty",
        "orderId|deliveryLat|deliveryLng|serviceTimeMinutes|priorityLevel|weightKg",
        "WORK_ORDER_ID|SITE_LATITUDE|SITE_LONGITUDE|MINUTES_ON_SITE|PRIO|TOTAL_WEIGHT_KG",
        "Ref|lat_dd|lon_dd|(min) Est. job duration|Priority|Boxes",
        "Customer Name|location.lat|location.lng|durationmins|Priority|Load #1",
        "Auftragsnr.|Breitengrad|Längengrad|Dauer (Min.)|Priorität|Gewicht (kg)",
        "Kunde|Breite|Laenge|Aufenthaltsdauer in Minuten|Prioritaet|Menge",
        "N° de commande|Latitude|Longitude|Durée d'intervention (mn)|Priorité|Poids (kg)",
        "Nº Pedido|Latitud|Longitud|Tiempo de servicio (minutos)|Prioridad|Peso kg",
        "Código do cliente|Latitude|Longitude|Tempo de atendimento (min)|Prioridade|Quantidade",
    ],
)
def test_every_way_of_heading_gives_the_same_problem(reading, headings):
    problem = reading(as_text([headings.split("|"), *ROWS]), capacity=20, priority="weight")
    assert problem.ids == ("Depot", "J7", "J9") and problem.warnings == []
    assert problem.positions.tolist() == [[row[2], row[1]] for row in ROWS]
    assert (problem.service.tolist(), problem.demands.tolist()) == ([0, 2700, 1200], [0, 12.5, 4])
    assert problem.weights[1:].tolist() == [3, 1]
    assert all(repr(heading) in problem.notes[0] for heading in headings.split("|"))


def test_the_account_names_the_unit_the_depot_and_what_was_only_carried(reading):
    notes = reading(town("A Depot B", **{"Duration (min)": [5, 0, 9], "Phone": "123", "Notes": "abc"})).notes
    assert (
        "'Duration (min)' as service (in minutes), 'Phone' as private, 'Notes' as note." in notes[0]
    )  # 1 is no number
    assert notes[1] == "The depot is 'Depot' (line 3), because its 'name' is 'Depot'."


def test_a_parcels_width_and_length_are_no_place(reading):
    problem = reading("id,Breite,Länge\nDepot,0,0\nA,30,45\n", matrix="0,5\n5,0\n")
    assert problem.positions is None


def test_a_column_that_only_looks_like_a_place_breaks_nothing_beside_a_matrix(reading):
    assert reading("id,Latitud,Longitud\nDepot,,\nA,48.1,11.5\n", matrix="0,5\n5,0\n").ids == ("Depot", "A")


def test_a_name_stays_the_id_until_two_customers_share_it(reading):
    jobs = {"Job No": ["", "J1", "J2"]}
    assert reading(town("Depot Smith Jones", **jobs)).ids == ("Depot", "Smith", "Jones")
    assert reading(town("Depot Smith Smith", **jobs)).ids == ("Depot", "J1", "J2")
    assert reading(town("Depot Smith Smith_(2) Smith")).ids == ("Depot", "Smith", "Smith (2)", "Smith (3)")


NUMBERED = "Order #,x,y\n501,0,0\n503,0,5\n502,0,2\n"


def test_an_option_names_a_stop_by_its_id_and_never_by_its_row(reading):
    assert reading("Stop No,x,y\n1,0,0\n2,0,5\n3,0,2\n", depot=2).depot == "2"
    with pytest.raises(InputError, match="the depot 0 is not one of the stops"):
        reading(NUMBERED, depot=0)
    assert reading(NUMBERED, columns={"id": ""}, depot=2).depot == 2
    assert times_of(reading(NUMBERED, matrix="to,2,1,0\n2,0,1,2\n1,3,0,4\n0,5,6,0\n"))[0] == [0, 6, 5]


@pytest.mark.parametrize(
    ("heading", "cell"),
    [
        ("WKT", "POINT ({lon} {lat})"),
        ("anything", "SRID=4326;POINT Z({lon} {lat} 7)"),
        ("Coordinates", "{lat}, {lon}"),
        ("GPS", "({lat},{lon})"),
        ("where", "{lat}°N {lon}°E"),
        ("X,Y", "{lon},{lat}"),
        ("coordinates", "{lon},{lat},0"),
        ("lon/lat", "{lon} {lat}"),
        ("location", '{{"lng": {lon}, "lat": {lat}}}'),
    ],
)
def test_a_place_in_one_cell(reading, heading, cell):
    problem = reading(as_text([["name", heading], *([row[0], cell.format(lat=row[1], lon=row[2])] for row in ROWS)]))
    assert problem.positions.tolist() == [[row[2], row[1]] for row in ROWS]
    assert problem.places.geographic and problem.warnings == []


def test_the_order_in_a_list_is_doubted_until_it_is_chosen(reading):
    text = 'name,location\nDepot,"[11.5, 48.1]"\nA,"[11.61, 48.2]"\n'
    assert_warns_once(reading(text), "what comes first")
    problem = reading(text, columns={"lonlat": "location"})
    assert problem.positions[0].tolist() == [11.5, 48.1] and problem.warnings == []


def test_wkt_beyond_degrees_is_a_flat_map(reading):
    assert times_of(reading("name,geom\nDepot,POINT (5000 7000)\nA,POINT (5003 7004)\n"))[0] == [0, 5]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('name,wkt\nA,POINT (1 2)\nB,POINT (1 3)\nC,"LINESTRING (1 2, 3 4)"\n', "line 4: .* is not one point"),
        ("name,lat,lon\nA,139.7,35.7\nB,139.8,35.6\n", r'swapped\? If so, give columns={"lat": "lon", "lon": "lat"}'),
        ("CUST NO. X Y READY TIME\n0 4 5 0\n1 4 6 9\n", "line 1: the headings have 6 words, but the rows only 4 cells"),
    ],
)
def test_refusals_name_the_cause(reading, text, message):
    with pytest.raises(InputError, match=message):
        reading(text)
