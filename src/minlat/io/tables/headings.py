"""The headings that firms write, and what each may mean. To teach minlat a new one, add it to `MEANINGS`."""

import re
import unicodedata
from collections.abc import Iterable
from functools import cache, lru_cache
from typing import NamedTuple

from minlat.io.tables.cells import folded
from minlat.io.units import MINUTES, TIME_UNITS, TimeUnit


class Meaning(NamedTuple):
    """Patterns for a heading in lower case, without spaces or punctuation. An earlier one beats a later one.

    A `sure` heading takes its role whatever its cells hold. Stored answers rely on that list, so it must not change.
    A `likely` one is also tried without its accents, its units, its brackets and small words such as "of", and with
    its words apart. It takes the role only if the cells fit. White space in a pattern means nothing.
    """

    sure: tuple[str, ...] = ()
    likely: tuple[str, ...] = ()


_DEGREES = "(deg|degrees|dd|wgs84)?"
_MEASURE = "(in)?(kg|t|lbs?|l|m3|units|pcs)?"
_NUMBER = "(id|no|nr|n|num|number|nummer|numero|ref|reference|referenz|referencia|code|codigo|cod)"
_JOB = """(job|order|workorder|wo|ticket|task|case|call|booking|delivery|shipment|consignment|tracking|parcel|do
    |visit|request|auftrags?|bestell(ung)?|einsatz|sendungs?|lieferschein|commande|intervention|livraison|mission|visite
    |bon|pedido|orden|ordem|os|ot|trabajo|tarea|tarefa|chamado|entrega|visita|documento)"""
_PLACE = """(stop|customer|cust|client|recipient|account|company|site|location|loc|place|node|point|store|shop|outlet
    |school|kunden?|empfa?e?nger|firma|filiale|standort|stopp|destinataire|societe|arret|lieu|cliente|destinatario
    |destino|empresa|parada|punto|ponto|local|tienda|loja|nodo)"""
_NAME = "(name|nom|nombre|nome|bezeichnung)"
_TIME = "(times?|duration|zeit|dauer|temps|duree|tiempo|duracion|tempo|duracao)"
_WORK = """(service|servicing|svc|stop|job|task|visit|work|repair|appointment|onsite|site|dwell|handling|unload(ing)?
    |offload(ing)?|install(ation)?|processing|stay|aufenthalts?|stand|stopp|halte|arbeits|einsatz|auftrags|besuchs
    |bearbeitungs|verweil|entlade|vorort|arret|visite|intervention|surplace|prestation|dechargement|servicio|parada
    |visita|atencion|descarga|trabajo|servico|atendimento|permanencia)"""
_THERE = """(gps|geo(coded)?|geogr(aphische|afische)?|coord(inates?)?|position|location|point|stop|customer|cust|client
    |cliente|kunde|site|address|order|job|delivery|drop(off)?|dest(ination)?|dst|ship(ping|to)?|entrega|livraison)"""
_LAT, _LON = "(lat|latitude?|lattitude|breitengrad)", "(lon|lng|long|longitude?|longtitude|lae?ngengrad)"
_AXIS = "(coord(inate|onnee|enada)?|koord(inate)?|pos(ition)?|point|loc(ation)?|utm|coor)"
_SIDE = """(start|end|from|to|until|open(ing|s)?|clos(e|ing|es)|begin|min|max|von|bis|ab|beginn|ende|debut|fin
    |ouverture|fermeture|inicio|inicial|final|fim|desde|hasta|ate|apertura|cierre|abertura|fechamento)"""
_CLOCK = "(time|hours?|zeit|uhrzeit|heures?|horaires?|horas?|horario)"
_PRIORITY = "(prio|priority|prioritae?t|priorite|prioridade?)"

MEANINGS = {
    "id": Meaning(
        sure=("(stop)?id",),
        likely=(
            f"{_JOB}{_NUMBER}+ | {_NUMBER}+{_JOB} | ref|reference|referenz|referencia|identifiant|identificador",
            f"{_PLACE}{_NUMBER} | {_NUMBER}{_PLACE} | stop|job|ticket|workorder|auftrag|commande|pedido",
        ),
    ),
    "name": Meaning(
        sure=("(stop)?name",),
        likely=(
            f"{_NAME} | ({_PLACE}|{_JOB}){_NAME} | {_NAME}({_PLACE}|{_JOB})",
            "customer|client|recipient|company|kunde|empfa?e?nger|firma|destinataire|cliente|destinatario",
        ),
    ),
    "lat": Meaning(
        sure=(f"(stop)?lat(itude)?{_DEGREES}",),
        likely=(f"{_THERE}*({_LAT}|breite){_THERE}?{_DEGREES}", rf".*\b{_LAT}\b.*"),
    ),
    "lon": Meaning(
        sure=(f"(stop)?(lon|lng|long|longitude){_DEGREES}",),
        likely=(f"{_THERE}*({_LON}|lae?nge){_THERE}?{_DEGREES}", rf".*\b{_LON}\b.*"),
    ),
    "x": Meaning(sure=("x(coord|coordinate)?",), likely=(f"{_AXIS}?x{_AXIS}? | easting|rechtswert|ostwert",)),
    "y": Meaning(sure=("y(coord|coordinate)?",), likely=(f"{_AXIS}?y{_AXIS}? | northing|hochwert|nordwert",)),
    "latlon": Meaning(
        likely=(
            f".*{_LAT}(and|und|et|y|e)?{_LON}.*",
            f"{_THERE}*(coord(inate|onnee|enada)?s?|koordinaten?|gps|geo|location|position|point|ubicacion|localizacao)"
            f"{_THERE}? | wkt(geom)?|geometry|geom|shape",
        )
    ),
    "lonlat": Meaning(likely=(f".*{_LON}(and|und|et|y|e)?{_LAT}.*",)),
    "weight": Meaning(
        sure=("weight|priority",),
        likely=(
            rf"({_JOB}|{_PLACE}|niveau|nivel)?{_PRIORITY}(level|class|code|score|weight|rank(ing)?|stufe|{_JOB})?",
            "(urgency|importance|severity|dringlichkeit|wichtigkeit|urgence|urgencia|importancia)(level|score)?",
            "(is)?(urgente?|dringend|eilig|vip)",
        ),
    ),
    "service": Meaning(
        sure=("service(time|duration)?((in)?(s|secs?|seconds?|mins?|minutes?|h|hrs?|hours?))?",),
        likely=(
            f"{_WORK}{_TIME}+ | {_TIME}(on|spent|no|na)?{_WORK} | service|servicio|servico|onsite",
            "duration|dauer|duree|duracion|duracao",
        ),
    ),
    "demand": Meaning(
        sure=(f"demands?{_MEASURE}", f"(load|quantity|qty){_MEASURE}|parcels|packages|pallets"),
        likely=(
            rf"({_JOB}|{_PLACE}|total|daily)?(demand[sae]?|bedarf|nachfrage|load|ladung|chargement|carga)((no)?\d)?",
            f"({_JOB}|total|gross|package|cargo|load)?(weight|wt|mass|gewicht|poids|peso)(total|bruto?|itens)?"
            "| kgs?|kilos?",
            rf"""({_JOB}|item|total|{_NUMBER})?(quantit(y|ies|e)|qty|qte|menge|anzahl|cantidad|quantidade|qtde?|parcels
                |packages|pallets|boxes|pieces|pakete|paletten|colis|palettes|paquetes|bultos|cajas|pacotes|caixas)
                (count|items|itens)?\d?""",
            f"({_JOB}|total)?(volume|volumen|cbm|m3)",
        ),
    ),
    # What a row is.
    "type": Meaning(likely=(f"({_JOB}|{_PLACE}|row)?(type|kind|role|category|typ|art|tipo)({_JOB}|{_PLACE})?",)),
    "label": Meaning(likely=("label|title|titulo|description|location|site|place|node|point|ort|city|address|lieu",)),
    "depot": Meaning(likely=("(is|ist|es|est)?(depot|deposito|warehouse)(flag)?",)),
    # Rules that minlat reads no column for.
    "window": Meaning(
        likely=(
            rf""".*(window|zeitfenster|lieferfenster|creneau|fenetre|plagehoraire|ventana|janela|franja|timeslot).*
            | tw({_SIDE}|early|late|a|b)?\d? | slot | {_SIDE}{_CLOCK}\d? | {_CLOCK}{_SIDE}\d?
            | (opens?|closes?|opening|closing)\d? | (open|available|availability){_SIDE}
            | .*(earliest|latest|deadline|fruh?e?h?est|spae?test|auplustot|auplustard|echeance|fechalimite).*
            | (ready|due|release)(time|date|by)? | (deliver|complete|arrive|arrivaltime)(by|before|after)
            | appointment({_CLOCK}|date|{_SIDE})? | sla | termin({_SIDE})? | frist|oe?ffnungszeit(en)? | rdv|rendezvous
            | horaires?|horarios?|cita|plazo|prazo|agendamento""",
        )
    ),
    "day": Meaning(likely=(f"({_JOB}|service|trip|liefer)?(date|(week)?day|datum|wochentag|jour|fecha|dia){_JOB}?",)),
    "skills": Meaning(
        likely=(
            """.*(skill|qualifi[ck]at|certificat|competenc|habilidad|fae?higkeit|specialt).*
            | trade|gewerk|vehicle(features|type)|specialrequirements?""",
        )
    ),
    "vehicle": Meaning(
        likely=(
            f"""(assigned|preferred|{_NUMBER})?(vehicle|driver|technician|tech|engineer|crew|courier|van|truck|fahrer
                |fahrzeug|techniker|monteur|chauffeur|conducteur|livreur|vehicule|technicien|conductor|chofer|vehiculo
                |repartidor|tecnico|motorista|veiculo|entregador)({_NUMBER}|{_NAME})?
            | assign(ed)?to|assignee|zugewiesenan""",
        )
    ),
    "pickup": Meaning(likely=(".*(pickup|collectfrom|abhol|collecte|enlevement|ramassage|recogida|coleta|recolha).*",)),
    "penalty": Meaning(likely=(".*(penalty|penalite|penalizac|penalidade).* | prize|strafe",)),
    "capacity": Meaning(likely=("(vehicle|truck|van|max)?(capacity|kapazitae?t|capacite|capacidade?)(vehicle)?",)),
    # A list of travel times.
    "origin": Meaning(
        likely=(f"(origin|orig|from|source|src|start|input|von|depart|origine|origen|origem|desde)({_PLACE})?"
                f"({_NUMBER}|{_NAME}|index)? | {_NUMBER}(origin|from|origine|origen|origem) | de",)
    ),
    "destination": Meaning(
        likely=(f"(destination|dest|dst|to|target|end|nach|ziel|arrivee|vers|destino|hasta|para)({_PLACE})?"
                f"({_NUMBER}|{_NAME}|index)? | {_NUMBER}(destination|to|destino)",)
    ),
    "travel": Meaning(
        likely=(
            f"(total)?(travel|drive|driving|trip|fahrt?|reise)?{_TIME}(trajet|parcours|viaje|viagem)?",
            "(total)?(cost|value|weight|impedance)",
        )
    ),
    "distance": Meaning(likely=(".*(distan[cz]|entfernung|strecke).* | dist|length|(total)?(km|m|met(er|re)s|miles)",)),
}  # fmt: skip

LONGEST = 80  # characters: anything longer is a title or a note
_SMALL_WORDS = re.compile(
    "of|the|in|at|per|est|estimated|expected|planned|avg|average|required|geplante|geschatzte"
    "|d[eu]?|des|l[ae]?|estimee|prevue|del|d[ao]s?|e[lnm]|estimad[ao]|previst[ao]"
)
_MEASURES = re.compile("kgs?|kilos|kilograms|t|tons|tonnes|lbs?|l|lit(re|er)s|m3|cbm|pcs|units")
_CAMEL = re.compile(r"(?<=[a-zà-ÿ])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})")
_GLUED_UNIT = re.compile(r"(?<=[a-z]{4})(?=(?:minutes|mins?|seconds|secs?|hours|hrs|kg)$)|(?<=service)(?=h$)")
_WORD = re.compile(r"(?<![a-z:])[hms]{1,2}(?::[ms]{2})+|m3|[^\W\d_]+(?:'s)?|\d+")
_BRACKETS = re.compile(r"[(\[][^()\[\]]*[)\]]")


class Heading(NamedTuple):
    plain: str  # what a sure pattern sees
    forms: tuple[str, ...]  # what a likely pattern sees
    time_unit: TimeUnit | None
    measure: str | None  # such as kg
    is_timed: bool  # it ends in a unit of time, spelt out


def words_of(text: object) -> list[str]:
    """In lower case and without accents."""
    spaced = unicodedata.normalize("NFKD", _CAMEL.sub(" ", str(text)[:LONGEST]).replace("#", " no ").casefold())
    return _WORD.findall("".join(letter for letter in spaced if not unicodedata.combining(letter)))


def plain(text: str) -> str:
    return "".join(filter(str.isalnum, folded(text)))


@lru_cache(4096)
def heading(text: str) -> Heading:
    text = text.removesuffix(" (2)")  # a repeated heading has been given a number
    words, outside = words_of(text), _unglued(words_of(_BRACKETS.sub(" ", text)))
    parts = _unglued(words)
    units = [TIME_UNITS[word] for word in parts if word in TIME_UNITS]
    if not units and parts[-1:] == ["m"] and _is_timed(words):
        units, outside = [MINUTES], [word for word in outside if word != "m"]
    kept = (word for word in outside if not (_SMALL_WORDS.fullmatch(word) or _is_unit(word)))
    forms = ("".join(words), "".join(kept), " ".join(words)) if words and len(text) <= LONGEST else ()
    measure = next((word for word in parts if _MEASURES.fullmatch(word)), None)
    is_timed = bool(parts) and parts[-1] in TIME_UNITS and len(parts[-1]) > 1
    return Heading(plain(text), forms, units[-1] if units else None, measure, is_timed)


def sure(meaning: str, headings: Iterable[str]) -> list[list[str]]:
    """Those that match each sure pattern in turn, for the patterns that any match."""
    return _grouped(MEANINGS[meaning].sure, {text: (heading(text).plain,) for text in headings})


def likely(meaning: str, headings: Iterable[str]) -> list[list[str]]:
    return _grouped(MEANINGS[meaning].likely, {text: heading(text).forms for text in headings})


def matching(meaning: str, headings: Iterable[str]) -> list[str]:
    """All that may have this meaning, the best claim first."""
    headings = list(headings)
    return list(dict.fromkeys(text for group in sure(meaning, headings) + likely(meaning, headings) for text in group))


def names_a_side(text: str) -> bool:
    """Whether it has a word such as start or until."""
    return any(_compiled(_SIDE).fullmatch(word) for word in words_of(text))


def is_job_number(text: str) -> bool:
    return bool(_grouped((f"{_JOB}{_NUMBER}* | {_NUMBER}+{_JOB}",), {text: heading(text).forms}))


def _grouped(patterns: tuple[str, ...], forms: dict[str, tuple[str, ...]]) -> list[list[str]]:
    groups = []
    for pattern in map(_compiled, patterns):
        if group := [text for text, tried in forms.items() if any(map(pattern.fullmatch, tried))]:
            groups.append(group)
            forms = {text: tried for text, tried in forms.items() if text not in set(group)}
    return groups


@cache
def _compiled(pattern: str) -> re.Pattern[str]:
    return re.compile(pattern, re.VERBOSE)


def _unglued(words: list[str]) -> list[str]:
    return [part for word in words for part in ([word] if word in TIME_UNITS else _GLUED_UNIT.split(word, 1))]


def _is_unit(word: str) -> bool:
    return word in TIME_UNITS or ":" in word or bool(_MEASURES.fullmatch(word))


def _is_timed(words: list[str]) -> bool:
    """After a word for time, m is minutes and not metres."""
    return any(_compiled(f".*{_TIME}|service").fullmatch(word) for word in words)
