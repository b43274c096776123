"""The headings that firms write, and what each may mean. One that is missing costs a question, so keep to the usual."""

from typing import NamedTuple


class Meaning(NamedTuple):
    """Patterns for a heading in lower case, without spaces or punctuation. An earlier one beats a later one.

    A `sure` heading takes its role whatever its cells hold. Stored answers rely on that list, so it must not grow.
    A `likely` one is also tried without its accents, its units, its brackets and small words such as "of", and with
    its words apart. It takes the role only if the cells fit. White space in a pattern means nothing.
    """

    sure: tuple[str, ...] = ()
    likely: tuple[str, ...] = ()


_DEGREES = "(deg|degrees|dd|wgs84)?"
_MEASURE = "(in)?(kg|t|lbs?|l|m3|units|pcs)?"
NUMBER = "(id|no|nr|n|num|number|nummer|numero|ref|reference|referenz|referencia|code|codigo|cod)"
JOB = """(job|order|workorder|wo|ticket|task|case|call|booking|delivery|shipment|consignment|tracking|parcel|do
    |visit|request|auftrags?|bestell(ung)?|einsatz|sendungs?|lieferschein|commande|intervention|livraison|mission|visite
    |bon|pedido|orden|ordem|os|ot|trabajo|tarea|tarefa|chamado|entrega|visita|documento)"""
_PLACE = """(stop|customer|cust|client|recipient|account|company|site|location|loc|place|node|point|store|shop|outlet
    |school|kunden?|empfa?e?nger|firma|filiale|standort|stopp|destinataire|societe|arret|lieu|cliente|destinatario
    |destino|empresa|parada|punto|ponto|local|tienda|loja|nodo)"""
_NAME = "(name|nom|nombre|nome|bezeichnung)"
_DURATION = "(duration|dur|dauer|duree|duracion|duracao)"
TIME = f"(times?|zeit|temps|tiempo|tempo|{_DURATION})"
_WORK = """(serv(ice|icing)?|svc|stop|job|task|visit|work|repair|appointment|onsite|site|dwell|labou?r|handling
    |(un|off)?load(ing)?|install(ation)?|processing|stay|aufenthalts?|stand|stopp|halte|arbeits|einsatz|auftrags|besuchs
    |bearbeitungs|verweil|(ent|ab)lade|vorort|arret|visite|intervention|surplace|prestation|dechargement|servicio|parada
    |visita|atencion|descarga|trabajo|servico|atendimento|permanencia)"""
_THERE = """(gps|geo(coded)?|geogr(aphische|afische)?|coord(inates?)?|position|location|point|stop|customer|cust|client
    |cliente|kunde|site|address|order|job|delivery|drop(off)?|dest(ination)?|dst|ship(ping|to)?|entrega|livraison)"""
_LAT, _LON = "(lat|latitude?|lattitude|breitengrad)", "(lon|lng|long|longitude?|longtitude|lae?ngengrad)"
_AXIS = "(coord(inate|onnee|enada)?|koord(inate)?|pos(ition)?|point|loc(ation)?|utm|coor)"
_SIDE = """(start|end|from|to|until|open(ing|s)?|clos(e|ing|es)|begin|von|bis|ab|beginn|ende|debut|fin
    |ouverture|fermeture|inicio|inicial|final|fim|desde|hasta|ate|apertura|cierre|abertura|fechamento)"""
_CLOCK = "((date)?time|hours?|zeit|uhrzeit|heures?|horaires?|horas?|horario)"
_PRIORITY = "(prio|priority|prioritae?t|priorite|prioridade?)"
_WINDOW = f"""({JOB}|service|time|arrival|appointment|appt|customer)*(window|slot|tw|zeitfenster|lieferfenster|fenetre
    |creneau(horaire)?|plagehoraire|(ventana|franja)(horaria)?|janela|appointment|appt|termin|rdv|rendezvous|cita)"""
_OPENS = "(start(s|ing)?|from|open(ing|s)?|begins?|earliest|early|von|ab|beginn|anfang|debut|inicio|inicial|desde)"
_CLOSES = "(ends?|to|until|till|finish|clos(e|ing|es)|latest|late|bis|ende|fin|final|fim|hasta|ate)"
_VISIT = "(time|start|arrival|arrive|service|delivery|visit|begin|beginn|ankunft|zeit|datetime)"
_CREW = """(vehicle|driver|technician|tech|engineer|crew|courier|van|truck|fahrer|fahrzeug|techniker|monteur|chauffeur
    |conducteur|livreur|vehicule|technicien|conductor|chofer|vehiculo|worker|team|resource|employee|mitarbeiter
    |repartidor|tecnico|motorista|veiculo|entregador|nurse|carer|rider|equipe|equipo)"""
_SHIFT = """(shift|work(ing|day)?|duty|available|availability|schicht|dienst|arbeits?|service|travail|turno|jornada|tw
    |window|janela|ventana)"""
_BREAK = """((lunch|meal|rest|tea|coffee)(break)?|(first|second|third|morning|afternoon|evening|am|pm)?(tea)?break
    |(mittags?)?pause(dejeuner|repas)?|mittag|dejeuner|descanso|almuerzo|comida
    |pausa|almoco|intervalo)"""
_SPOT = f"(location|place|point|depot|node|stop|site|address|position|coordinates|ort|punkt|lieu|{NUMBER})"
_BASES = {
    "home": "(home(base)?|wohnort|zuhause|domicile|domicilio|casa)",
    "start": "(start(ing|s)?|origin|depot|base|depart|inicio|origen|origem|salida|partida)",
    "end": "(end(ing|s)?|finish|destination|ziel|ende|arrivee|fin|fim|destino|llegada|chegada)",
}
_PICKUP = "(pickup|collect(ion)?|pu|abhol(ung)?|enlevement|recogida|coleta)"
_STREET = "(street(address|name)?|strasse|straat|rue|calle|rua)"
_HOUSE = f"((street|house|haus|huis|building|door){NUMBER})"
_TOWN = (
    "((post(al)?)?town|city|village|suburb|locality|municipality|stadt|ort|gemeinde|plaats|ville|commune|ciudad|cidade)"
)
_POSTCODE = "((post(al)?|zip)(code)?|plz|postleitzahl|cep|(code|codigo)postal)"
_RELOAD = "(reload|refill)(ing|s)?"
_NOW = "(current|live|lastknown|present|now)"
_OWN_PLACE = f"coord(inate)?s | gps | {_LAT}{_LON} | {_LON}{_LAT}"
_AXES = {
    "lat": f"({_LAT}|breite){_DEGREES}",
    "lon": f"({_LON}|lae?nge){_DEGREES}",
    "x": f"x{_AXIS}?",
    "y": f"y{_AXIS}?",
}


def _either_way(first: str, second: str) -> str:
    """As in "Window start 2" and "Début du créneau"."""
    return rf"{first}\d?{_CLOCK}?{second}{_CLOCK}?\d? | {_CLOCK}?{second}{_CLOCK}?{first}\d?"


MEANINGS = {
    "id": Meaning(
        sure=("(stop)?id",),
        likely=(
            f"{JOB}{NUMBER}+ | {NUMBER}+{JOB} | ref|reference|referenz|referencia|identifiant|identificador",
            f"{_PLACE}{NUMBER} | {NUMBER}{_PLACE} | stop|job|ticket|workorder|auftrag|commande|pedido",
        ),
    ),
    "name": Meaning(
        sure=("(stop)?name",),
        likely=(
            f"{_NAME} | ({_PLACE}|{JOB}){_NAME} | {_NAME}({_PLACE}|{JOB})",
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
            f"({JOB}|{_PLACE}|niveau|nivel|ord(re|en|em)|weight)?{_PRIORITY}"
            f"(level|order|class|code|score|weight|rank(ing)?|stufe|{JOB})?",
            "(urgency|importance|severity|dringlichkeit|wichtigkeit|urgence|urgencia|importancia)(level|score)?",
            "(is)?(urgente?|dringend|eilig|vip)",
        ),
    ),
    "service": Meaning(
        sure=("service(time|duration)?((in)?(s|secs?|seconds?|mins?|minutes?|h|hrs?|hours?))?",),
        likely=(
            f"(customer|delivery)*{_WORK}({TIME}+|length) | {TIME}(on|spent|no|na)?{_WORK}"
            "| service|servicio|servico|onsite|zeitbedarf|(zeit)?aufwand",
            f"({JOB}|liefer|length|effort)?{_DURATION} | {_DURATION}{JOB}",
            r"(est|estimated|expected|planned)\ (mins?|minutes|hours|hrs)",
        ),
    ),
    "setup": Meaning(likely=(f"setup{TIME}*",)),
    "demand": Meaning(
        sure=(f"demands?{_MEASURE}", f"(load|quantity|qty){_MEASURE}|parcels|packages|pallets"),
        likely=(
            rf"({JOB}|{_PLACE}|total|daily)?(demand[sae]?|bedarf|nachfrage|load|ladung|chargement|carga)((no)?\d)?",
            f"({JOB}|total|gross|net|(bru|ne)tto|gesamt|package|cargo|load)?(weight|wt|mass|gewicht|poids|peso)"
            "(total|bruto?|itens)? | kgs?|kilos?|tonnage.*",
            rf"""({JOB}|item|total|{NUMBER})?(quantit(y|ies|e)|qty|qte|menge|anzahl|cantidad|quantidade|qtde?|parcels
                |packages|pallets|boxes|pieces|pakete|paletten|colis|palettes|paquetes|bultos|cajas|pacotes|caixas)
                (count|items|itens)?\d? | cartons|cases|crates|units""",
            f"({JOB}|total)?(volume|volumen|cbm|m3)",
        ),
    ),
    # What a row is.
    "type": Meaning(likely=(f"({JOB}|{_PLACE}|row)?(type|kind|role|category|typ|art|tipo)({JOB}|{_PLACE})?",)),
    "label": Meaning(likely=("label|title|titulo|description|location|site|place|node|point|facility|folder|lieu",)),
    "depot": Meaning(likely=("(is|ist|est)?depot(flag)? | (is|es)(start|warehouse|origin|base|deposito)",)),
    # A stop's rules in a working day.
    "earliest": Meaning(
        likely=(
            rf"(earliest|fruh?e?h?este(ns|r)?|auplustot|notbefore){_VISIT}*\d? | {_either_way(_WINDOW, _OPENS)}",
            rf"""(ready|release)(time|at|from)?\d? | (deliver|arrive|start|visit)(after|from) | available(from|after)
            | (opens?|opening)(time|hour|at|from)?\d? | {_CLOCK}?(ouverture|apertura|abertura)\d?
            | (geoffnet|liefer\w*)(von|ab)""",
        )
    ),
    "latest": Meaning(
        likely=(
            rf"(latest|spae?teste(ns|r)?|auplustard|notafter){_VISIT}*\d? | {_either_way(_WINDOW, _CLOSES)}",
            rf"""{JOB}?(due(time|date|by|at)?|deadline(time)?)\d? | (deliver|arrive|start|visit)(by|before|until|to)
            | available(until|to) | (closes?|closing)(time|hour|at)?\d? | open(until|to) | (geoffnet|liefer\w*)bis
            | {_CLOCK}?(fermeture|cierre|fechamento)\d? | frist | echeance | (heure|hora)limite | plazo | prazo""",
        )
    ),
    "finish by": Meaning(
        likely=(f"(must)?(finish|complete|done|end)(ed|d)?(by|before){_CLOCK}? | latest(finish|end){_CLOCK}?",)
    ),
    "date": Meaning(
        likely=(f"({JOB}|appt|appointment|scheduled?|service|booked|shift|work|liefer)?(date|datum|fecha|data)",)
    ),
    "reported": Meaning(
        likely=(
            f"{_CLOCK}?(date)?({JOB}|fault)?(reported|logged|raised|opened|gemeldet|waitingsince)(on|at|date|dt)?{_CLOCK}?"
            f" | (report|open)(date|dt){_CLOCK}?",
        )
    ),
    "sla": Meaning(
        likely=(f"sla(due|target|deadline|breach|end)?(by|at|date|dt)?{_CLOCK}? | (respond|attend)by"
                f" | target(date|dt|start){_CLOCK}?",)
    ),
    "must": Meaning(likely=("(is)?(must(do|visit|serve|go)?|mandatory|compulsory)",)),
    "allowed": Meaning(likely=(f"(allowed|permitted|eligible|approved)({_CREW}s?)? | {_CREW}s?(allowed|permitted)",)),
    "barred": Meaning(
        likely=(f"(barred|banned|excluded?|forbidden|blocked|notallowed|donotsend)({_CREW}s?)?"
                f" | {_CREW}s?(barred|banned|excluded)",)
    ),
    "pickup": Meaning(likely=(f"{_PICKUP}(stop|row|{JOB})?{NUMBER}* | {_PICKUP}(at|from)",)),
    **{f"pickup {key}": Meaning(likely=(f"{_PICKUP}{_SPOT}?{axis} | {axis}{_PICKUP}",)) for key, axis in _AXES.items()},
    "pickup address": Meaning(likely=(f"{_PICKUP}(address|adresse|street) | (adresse|direccion){_PICKUP}",)),
    "pickup earliest": Meaning(likely=(_either_way(f"{_PICKUP}(window)?", f"({_OPENS}|after|ready)"),)),
    "pickup latest": Meaning(likely=(_either_way(f"{_PICKUP}(window)?", f"({_CLOSES}|by|before|deadline)"),)),
    "pickup window": Meaning(likely=(f"{_PICKUP}{_CLOCK}?(window|slot)",)),
    "pickup service": Meaning(likely=(f"{_PICKUP}(service{TIME}*|{_DURATION}+)",)),
    "ready": Meaning(likely=(f"ready(at|from|by)?{_CLOCK}?",)),
    "max ride": Meaning(
        likely=(f"max(imum)?(ride|transit|(hours|minutes|time)?(on(board|truck|van|vehicle)|transit)){TIME}*",)
    ),
    "collected": Meaning(likely=("collected",)),
    "returns": Meaning(likely=("returns",)),
    "vague time": Meaning(likely=("due(date)?|ready|release|opens?|closes?|hours|time|availab(le|ility)|p[lr]azo",)),
    "loose earliest": Meaning(likely=(rf"({JOB}|{_CLOCK})?{_OPENS}{_CLOCK}?\d?",)),
    "loose latest": Meaning(likely=(rf"({JOB}|{_CLOCK})?{_CLOSES}{_CLOCK}?\d?",)),
    "window": Meaning(
        likely=(
            rf"{_WINDOW}s?{_CLOCK}?({JOB})?\d?",
            r"""(business|opening|open|office|delivery|visiting)(hours|times?)\d? | oe?ffnungszeit(en)? | lieferzeit
            | availability | available | hours | time | horaires? | horarios?""",
        )
    ),
    "skill list": Meaning(
        likely=(
            rf"""(req(uired)?|needed|primary|secondary|main|{JOB}|{_CREW})?(skills?(set)?|qualifi[ck]ation(s|en)?
            |competenc(es?|y|ies|ias?)|habilidad(es?)?|fae?higkeit(en)?|trades?|gewerke?|certifications?)
            (req(uired|d)?|needed|requises?|requeridas?)?\d? | requires""",
        )
    ),
    "assigned": Meaning(
        likely=(f"(assigned|required|{NUMBER}|{_NAME})?{_CREW}({NUMBER}|{_NAME})?",
                "assign(ed)?to|assignee|zugewiesenan")
    ),
    "price": Meaning(
        likely=(
            "(drop|skip|miss|unserved|unassigned)?(penalty|penalties|penalite|penalizac(ion|ao)|penalidade?|strafe"
            "|strafkosten)(cost|value|if(skipped|dropped|missed|unserved))? | prize | (drop|skip)cost",
        )
    ),
    "done": Meaning(
        likely=(
            f"(is|time|actually|{JOB})?(done|completed?|finished|erledigt|fertig|fait|terminee?|hecho"
            f"|terminado|feito|concluido)(um|{_CLOCK})?",
        )
    ),
    "status": Meaning(likely=(f"({JOB}|current)?(status|statut|situacao) | status{JOB}", f"{JOB}?(state|etat|estado)")),
    # What no plan depends on.
    "phone": Meaning(
        likely=(
            rf".*(phone|telefon|telephone|telemovel|mobile|celular|whatsapp|rufnummer).* | .*\b(tel|cell|mob)\b.*"
            f"| (mobil|handy|portable|movil|contact){NUMBER}?",
        )
    ),
    "address": Meaning(
        likely=(
            rf"""({_THERE}|full)?(address|addr|adresse|anschrift|direccion|domicilio|endereco|morada)(line)?\d?
            | {_THERE}?({_STREET}|{_HOUSE}|{_TOWN}|{_POSTCODE})
            | {_STREET}(und|and)?({_HOUSE}|nr) | {_POSTCODE}{_TOWN}""",
        )
    ),
    "street": Meaning(likely=(f"{_THERE}?{_STREET}",)),
    "house number": Meaning(likely=(f"{_THERE}?{_HOUSE}",)),
    "locality": Meaning(likely=(f"{_THERE}?({_TOWN}|{_POSTCODE}|{_POSTCODE}{_TOWN})",)),
    "region": Meaning(likely=("state|province|county|country|land|bundesland|pays|pais|provincia|estado",)),
    "number": Meaning(likely=("number|no|nr|nummer|numero",)),
    "notes": Meaning(
        likely=(
            r"""(?!deliverynote(n[ou].*)?$).*(notes?|comments?|instructions?|remarks?)\d? | access | .*description
            | kommentare? | comentarios?
            | hinweise? | bemerkung(en)? | notiz(en)? | remarques? | commentaires? | notas? | observac(iones|oes|ao)""",
        )
    ),
    # Not for drivers, though another of its words may be notes, an address or a number.
    "private": Meaning(
        likely=(
            r""".*\b(intern(al|e[sn]?|[ao]s?)?|confiden[ct]i[ae]l|vertraulich|billing|invoice|payment|bank)\b.*
            | .*\b(private|office|admin)\b.*\b(notes?|comments?|remarks?)\b.* | .*\b(notes?|comments?)\ private
            | (?!job).*\bcard(holder)?\b.*""",
        )
    ),
    # A table of vehicles. Its sure patterns only let in headings that are sure of another role among the stops.
    "fleet id": Meaning(
        likely=(f"{_CREW}{NUMBER} | {NUMBER}{_CREW}", f"{_CREW}{_NAME}? | {_NAME}{_CREW}?",
                f"{NUMBER} | {_CREW}?(type|typ|tipo)")
    ),
    "fleet count": Meaning(
        sure=("quantity|qty",),
        likely=(f"{_CREW}?(count|quantity|qty|anzahl|cantidad|quantidade|quantite) | howmany"
                f"| (number|no|num|nombre){_CREW}s",)
    ),
    **{
        f"fleet {base}": Meaning(likely=(f"{word}(at)?{_SPOT}* | {_SPOT}{word}", *[_OWN_PLACE] * (base == "start")))
        for base, word in _BASES.items()
    },
    **{
        f"fleet {base} {axis}": Meaning(
            likely=(f"{word}{_SPOT}?{name} | {name}{word}", *[f"{_CREW}{name}"] * (base == "start"))
        )
        for base, word in _BASES.items()
        for axis, name in _AXES.items()
    },
    "fleet current lat": Meaning(likely=(f"{_NOW}{_SPOT}?{_AXES['lat']}",)),
    "fleet current lon": Meaning(likely=(f"{_NOW}{_SPOT}?{_AXES['lon']}",)),
    "fleet speed factor": Meaning(likely=("(driving|travel)?speed(factor|multiplier)",)),
    "fleet pace": Meaning(likely=("(work|service)?pace(factor)? | (service|work)(time)?(factor|multiplier)",)),
    "fleet profile": Meaning(likely=("(routing|travel|vehicle)?profile | (travel|transport)mode | modetransport",)),
    "fleet days": Meaning(likely=("(work(ing|s)?|available|availability)?(week)?(days?|date)? | dayofweek",)),
    "fleet from": Meaning(
        likely=(_either_way(_SHIFT, _OPENS),
                f"({_CREW}|{_CLOCK})?({_OPENS}|depart(ure)?|leaves?|abfahrt|salida){_VISIT}?{_CLOCK}? | on{_CLOCK}")
    ),
    "fleet until": Meaning(
        likely=(_either_way(_SHIFT, _CLOSES),
                f"({_CREW}|{_CLOCK})?({_CLOSES}|return|back)(by|return|finish|end)?{_CLOCK}? | off{_CLOCK}")
    ),
    "fleet shift": Meaning(likely=(f"(time)?{_SHIFT}({_CLOCK}|times|zeiten)? | {_CLOCK}({_SHIFT})?",)),
    "fleet break": Meaning(likely=(rf"{_BREAK}[ns]?\d?({TIME}|length|lae?nge)?\d? | {TIME}{_BREAK}",)),
    "fleet break from": Meaning(
        likely=(_either_way(f"{_BREAK}n?(window)?", f"({_OPENS}+|after|fruh?e?h?estens)"),)
    ),
    "fleet break to": Meaning(
        likely=(_either_way(f"{_BREAK}n?(window)?", f"({_CLOSES}(start)?|by|before|spae?testens)"),)
    ),
    "fleet break window": Meaning(likely=(rf"{_BREAK}[ns]?\d?(window|between|slot|{_CLOCK})?\d?",)),
    "fleet max stops": Meaning(
        likely=(f"max(imum|imale?|imo)?(daily|{NUMBER})?({JOB}|stop|stopp|customer|client|arret|parada)[se]?(day)?"
                "| (stop|job)s?limit | workload(capacity|limit)",)
    ),
    "fleet reload": Meaning(likely=(f"(can|may)?{_RELOAD}(at)?{_SPOT}*",)),
    "fleet reload time": Meaning(likely=(f"{_RELOAD}{TIME}* | turnaround{TIME}*",)),
    "fleet max trips": Meaning(likely=("max(imum)?(daily)?(trips|rounds|runs)(day|shift)? | trips(day|limit)",)),
    "fleet max hours": Meaning(
        likely=("max(imum)?(daily|work(ing)?|shift|route|duty)*(day|shift)?(hours|duration)(duration)?",)
    ),
    "fleet available": Meaning(
        likely=(f"(is|{_CREW})?(availab(le|ility)|active|working|onduty|inservice|status|disponi[bv](le|el)|verfugbar)"
                "(today)?",)
    ),
    "fleet unavailable": Meaning(
        likely=("(is|on|annual)?(unavailab(le|ility)|notavailable|leave|absent|absences?|(off)?sick|holidays?|away"
                "|(days?|time)?off)(today)?",)
    ),
    "fleet capacity": Meaning(
        sure=(f"load{_MEASURE}|parcels|packages|pallets",),
        likely=(
            r"""(?!workload|work\ load).*(capacit|kapazit|capacidad).* | cap(\ .*)? | payload | nutzlast | zuladung
            | chargeutile
            | (max(imum)?)?(load|weight|volume|pallets|parcels|packages|boxes|gewicht|paletten|poids|peso|kg|m3)
            (limit|spaces)?""",
        )
    ),
    "fleet sheet": Meaning(
        likely=(".*(fleet|vehic[lu]|veicul|driver|crew|technician|employee|engineer|staff|fahrzeug|fahrer|flott|flota"
                "|frota|depot).*",)
    ),
    # A list of travel times.
    "origin": Meaning(
        likely=(f"(origin|orig|from|source|src|start|input|von|depart|origine|origen|origem|desde)({_PLACE})?"
                f"({NUMBER}|{_NAME}|index|vid)? | {NUMBER}(origin|from|origine|origen|origem) | de|i",)
    ),
    "destination": Meaning(
        likely=(f"(destination|dest|dst|to|target|end|nach|ziel|arrivee|vers|destino|hasta|para)({_PLACE})?"
                f"({NUMBER}|{_NAME}|index|vid)? | {NUMBER}(destination|to|destino) | a|j",)
    ),
    "travel": Meaning(
        likely=(
            rf"(total)?(travel|drive|driving|car|trip|fahrt?|reise){TIME}+(p\d+)? | {TIME}(trajet|viaje|viagem)",
            f"(total)?{_DURATION}+",
            f"(total)?{TIME}+ | (total)?(min(ute[ns]?|s|utos)?|sec(onds?|s)?|sekunden|segundos)",
            "(total|agg)?(cost|value|weight|impedance)",
        )
    ),
    "distance": Meaning(likely=(".*(distan[cz]|entfernung|strecke).* | dist|length|(total)?(km|m|met(er|re)s|miles)",)),
}  # fmt: skip
