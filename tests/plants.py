"""Plants with several units, or with a basin."""

from support import case, t1

HOUR = 3600
DAY = 86400


def cone(diameter):
    profile = [("0 m", "2 m"), ("3 m", f"{diameter} m"), ("6 m", f"{diameter} m")]
    return {"feed_height": "4.5 m", "profile": [{"height": height, "diameter": width} for height, width in profile]}


def thickeners(*rows, units=({}, {}, {}), duration="24 h", **changes):
    """So many of T1, each steady at T1's own duty."""
    count = len(units)
    first = {"at": "0 h", "feed_solids": f"{800 * count} t/h", "feed_concentration": "30 %w/w"}
    schedule = [first | {"underflow": f"{900 * count} m3/h"}, *rows]
    named = [{"name": name} | unit for name, unit in zip("ABCDEFGHIJKLM", units, strict=False)]
    return t1(duration=duration).replace({"units": named, "operation.schedule": schedule} | changes)


def basin(*rows, duration="24 h", first=None, **changes):
    """The clarifier and basin of storm-washout, steady in dry weather, with no growth unless `first` has some."""
    schedule = [{"at": "0 h", "influent": "900 m3/h", "return_flow": "700 m3/h"} | (first or {}), *rows]
    operation = {"duration": duration, "initial": "steady", "schedule": schedule}
    return case("storm-washout").replace({"operation": operation} | changes)


def clarifiers(*areas):
    """Units for `basin`, by their areas in m²."""
    profiles = ([{"height": height, "area": f"{area} m2"} for height in ("0 m", "3.5 m")] for area in areas)
    return [
        {"name": name, "vessel": {"feed_height": "2.2 m", "profile": rows}}
        for name, rows in zip("ABCD", profiles, strict=False)
    ]
