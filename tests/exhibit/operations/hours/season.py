"""Prints the instants, in ms, at which the season of season.ts opens and closes in a time zone.

It reads the wall clock every half hour and asks whether the doors should be open, so it never turns a local time into
an instant, as the calendar does.
"""
import json
import sys
from datetime import date, datetime, timedelta, timezone
from zoneinfo import ZoneInfo


def hours(day):
    if not date(2026, 10, 23) <= day <= date(2027, 3, 30):
        return []
    if day == date(2026, 12, 28):
        return [(12, 16)]
    if (day.month, day.day) == (12, 31):
        return [(18, 26)]
    if day.month == 12 and 24 <= day.day <= 26 or (day.month, day.day) == (1, 1) or day == date(2027, 3, 26):
        return []
    return {0: [], 5: [(9.5, 20), (21, 28)], 6: [(11, 17)]}.get(day.weekday(), [(10, 18)])


def is_open(local):
    hour, day = local.hour + local.minute / 60, local.date()
    return any(a <= hour < b for a, b in hours(day)) or any(hour + 24 < b for _, b in hours(day - timedelta(1)))


zone, start = ZoneInfo(sys.argv[1]), datetime(2026, 10, 1, tzinfo=timezone.utc)
instants = [start + timedelta(minutes=30 * i) for i in range(48 * 200)]
states = [is_open(instant.astimezone(zone)) for instant in instants]
edges = [1000 * int(at.timestamp()) for at, now, was in zip(instants[1:], states[1:], states) if now != was]
print(json.dumps(list(zip(edges[::2], edges[1::2]))))
