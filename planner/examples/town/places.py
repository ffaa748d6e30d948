"""The town's map: its stops, and patterns timed from the distances between them."""

import math
from collections.abc import Sequence
from itertools import pairwise

from planner.model import MINUTE, Call, Pattern, Stop

HUB = "MKT"
STATION = "STN"
DEPOT = "DEP"

_CENTRE = (52.62, -0.35)
_KM_A_DEGREE = 111.2
_ROAD_FACTOR = 1.25

# Each stop's name, and its kilometres east and north of the Market Square.
_PLACES = {
    HUB: ("Market Square", 0.0, 0.0),
    STATION: ("Railway Station", 1.1, -0.8),
    DEPOT: ("Canal Road Depot", -0.5, -1.1),
    "HOS": ("General Hospital", -3.6, 3.1),
    "ELM": ("Elm Corner", -2.4, 2.2),
    "CAS": ("Castle Gate", -0.9, 1.0),
    "FOU": ("Foundry Lane", 2.3, -1.7),
    "STA": ("Stadium", 3.4, -2.3),
    "UNI": ("University", 4.6, -3.2),
    "LIB": ("Library", 0.2, 1.2),
    "NOR": ("Northfield Shops", 0.4, 3.0),
    "ORC": ("Orchard Way", -0.3, 4.4),
    "BEA": ("Beacon Hill", -0.8, 6.0),
    "WIN": ("Windmill Green", 2.0, 5.2),
    "BRI": ("Old Bridge", 1.4, 0.4),
    "ABB": ("Abbey Fields", 3.0, 0.9),
    "SCH": ("High School", 4.3, 1.5),
    "EAS": ("Eastcote", 6.2, 2.0),
    "TAN": ("Tannery Row", 0.9, -2.4),
    "MEA": ("Water Meadows", 0.5, -4.0),
    "SOU": ("Southbank", 1.2, -5.8),
    "POO": ("Swimming Pool", 1.5, 1.8),
    "COL": ("College", -1.7, -0.2),
    "MIL": ("Mill Lane", -3.2, -0.5),
    "WES": ("Westwood", -5.0, -0.3),
    "FOX": ("Foxley", -7.3, 0.4),
    "CAT": ("Cattle Market", -1.9, -1.8),
    "RET": ("Retail Park", -3.6, -3.3),
    "THO": ("Thornby", 4.4, 6.6),
    "ASH": ("Little Ashby", 7.0, 8.9),
    "KIN": ("Kingsmere", 9.8, 10.2),
    "PAR": ("Park and Ride", 5.9, -5.6),
    "AIR": ("Airport", 11.5, -9.0),
    "QUA": ("Quarry Road", -3.9, 1.3),
    "HEA": ("Heathlands", -6.4, 3.2),
    "LOC": ("Lock Keeper's Way", 3.1, -0.5),
    "SCI": ("Science Park", 6.6, -0.9),
    "GRA": ("Grange Farm", -2.2, -4.7),
    "OAK": ("Oakhanger", -3.1, -7.0),
}


def stops() -> dict[str, Stop]:
    lat, lon = _CENTRE
    across = _KM_A_DEGREE * math.cos(math.radians(lat))
    return {
        stop: Stop(stop, name, round(lat + north / _KM_A_DEGREE, 5), round(lon + east / across, 5))
        for stop, (name, east, north) in _PLACES.items()
    }


def pattern(name: str, line: str, direction: str, route: Sequence[str], speed: int) -> Pattern:
    """At `speed` km/h. The ends, the hub and the station are timepoints, and any stop with `*`."""
    names = [stop.rstrip("*") for stop in route]
    calls, hours = [Call(names[0], 0, 0, True)], 0.0
    for index, (start, end) in enumerate(pairwise(names), start=1):
        hours += math.dist(_PLACES[start][1:], _PLACES[end][1:]) * _ROAD_FACTOR / speed
        time = round(hours * 60) * MINUTE
        marked = end in (HUB, STATION) or route[index] != end or index == len(route) - 1
        calls.append(Call(end, time, time, marked))
    return Pattern(name, line, direction, tuple(calls))
