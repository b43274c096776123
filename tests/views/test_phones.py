import phonenumbers
import pytest
from phonenumbers import PhoneNumberFormat, PhoneNumberType

from minlat.views.phones import phones_in


def links(cell):
    parts = list(phones_in(cell))
    assert "".join(part.text for part in parts).replace(" ", "") == cell.replace(" ", "")
    return [part.link.removeprefix("tel:") for part in parts if part.link]


@pytest.mark.parametrize(
    ("cell", "expected"),
    [
        ("+336 39 98 12 34", ["+33639981234"]),
        ("+331 09 98 12 34", ["+33109981234"]),
        ("+33 06 39 98 12 34", ["+33639981234"]),
        ("+226 01 02 03 04", ["+22601020304"]),
        ("+4407700900456", ["+447700900456"]),
        *((cell, []) for cell in ("+44 7700 90045", "+44 7700 9004567", "+999 1234 5678", "+1 555 0123")),
        ("+44 20 7946 0958 / 460959", ["+442079460958"]),
        ("020 7946 0958 or 7946 0959", ["02079460958"]),
        ("07700 900456 (alarm 271828)", ["07700900456"]),
        ("07700 900456, order no. 0123456789", ["07700900456"]),
        ("07700 900456, meter 3141592653", ["07700900456"]),
        ("Tel 020 7946 0958 Fax 020 7946 0959", ["02079460958"]),
        *((cell, []) for cell in ("lockbox 27182818", "271828 opens the gate", "PIN: 2718 2818")),
        ("Keyholder 07700 900456, neighbour 555-010-0199", ["07700900456", "5550100199"]),
        ("Tel. 555-0123", ["5550123"]),
        ("555-0123 (evenings)", ["5550123"]),
    ],
)
def test_only_a_real_number_gets_a_link(cell, expected):
    assert links(cell) == expected


@pytest.mark.parametrize("kind", [PhoneNumberType.MOBILE, PhoneNumberType.FIXED_LINE])
def test_the_usual_number_of_a_country_is_linked_whole(kind):
    for country in ("AU", "BR", "CI", "CN", "DE", "DK", "ES", "FR", "GB", "IN", "IT", "JP", "NL", "NO", "PL", "US"):
        number = phonenumbers.example_number_for_type(country, kind)
        for form, lead in ((PhoneNumberFormat.INTERNATIONAL, "+"), (PhoneNumberFormat.NATIONAL, "")):
            cell = phonenumbers.format_number(number, form)
            assert links(cell) == [lead + "".join(filter(str.isdecimal, cell))]
