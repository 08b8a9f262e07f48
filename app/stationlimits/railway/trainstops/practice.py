"""Which standards govern a trainstop, and where they make it behave differently."""

from dataclasses import dataclass

from stationlimits.railway.layout import Layout, Marker, Station

SDS, RAILCORP, GE = "sds-15", "railcorp-approach", "ge-rt8018"

# RailCorp §5.3. Of its 2 to 3 s to rise we take the slowest, which protects the least.
_LOWERING_EP, _LOWERING_OTHER, _SLOWEST_RISING = 0.5, 1.0, 3.0
# GE/RT8018 §10.3 asks for the quickest rise that is practicable, but sets this as a floor.
_QUICKEST_RISING = 2.0


@dataclass(frozen=True)
class OperatingTimes:
    """Seconds. `system` passes between a command and the arm beginning to move."""

    lowering: float
    rising: float
    system: float = 0
    assumptions: tuple[str, ...] = ()


@dataclass(frozen=True)
class Practice:
    """How one station works. What every standard agrees on is not here: that applies everywhere."""

    station: Station

    def under(self, pack: str) -> bool:
        return pack in self.station.packs

    @property
    def shows_low_speed(self) -> bool:
        return self.under(SDS) or self.under(RAILCORP)

    @property
    def lowers_for_full_overlap(self) -> bool:
        """GE/RT8018 §7.4 lowers a speed check only for a slow train, and a guideline does not override it."""
        return self.under(SDS) or (self.under(RAILCORP) and not self.under(GE))

    def lowers_on_approach(self, trainstop: Marker) -> bool:
        """The exception is SDS 15 §15.2.4's alone. GE/RT8018 §7.5 allows none."""
        declared = (
            self.station.timed_lowering if trainstop.timed_lowering is None else trainstop.timed_lowering
        )
        return bool(declared) and (self.under(SDS) or not self.under(GE))

    def times(self, trainstop: Marker) -> OperatingTimes:
        lowering, rising, assumed = _LOWERING_OTHER, _SLOWEST_RISING, []
        if self.under(RAILCORP):
            lowering = _LOWERING_EP if trainstop.electro_pneumatic else _LOWERING_OTHER
            assumed.append(f"An arm rises in {rising:g} s, the slowest of the 2 to 3 s in RailCorp §5.3.")
            if trainstop.electro_pneumatic is None:
                assumed.append("A trainstop whose type is not entered is not electro-pneumatic.")
        elif self.under(GE):
            rising = _QUICKEST_RISING
            assumed.append(
                f"An arm lowers in {lowering:g} s, and rises in the {rising:g} s of GE/RT8018 §10.3."
            )
        else:
            assumed.append(f"An arm lowers in {lowering:g} s and rises in {rising:g} s.")
        if self.station.interlocking_seconds is None:
            assumed.append("The interlocking acts at once, as no time is entered for it.")
        return OperatingTimes(lowering, rising, self.station.interlocking_seconds or 0, tuple(assumed))


def practice_at(layout: Layout, marker: Marker) -> Practice:
    """A marker with no station of its own, such as an automatic signal, follows the nearest station."""
    tracks = list(layout.tracks_at.get(marker.at or "", ()))
    seen, signal = set(tracks), layout.markers.get(marker.signal or "")
    for owner in (marker, signal):
        if owner and owner.station in layout.stations:
            return Practice(layout.stations[owner.station or ""])
    for track in tracks:
        for end in layout.tracks[track].ends:
            for thing in (*layout.markers_at.get(end, ()), layout.nodes.get(end)):
                if thing and thing.station in layout.stations:
                    return Practice(layout.stations[thing.station or ""])
        further = [other for other in layout.neighbours(track) if other not in seen]
        seen.update(further)
        tracks += further
    return Practice(Station(""))
