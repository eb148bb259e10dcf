# SPDX-License-Identifier: GPL-3.0-or-later
"""Plans a network: theory proposes each sensor's route, and a sweep checks it.

Theory knows nothing of a finite code's error floor. So a route that fails its check is planned
again with more margin.
"""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass

from ...base import values
from ...channels.geometry.path_loss import FREE_SPACE, path_loss_db, read_exponent, read_place
from ...channels.geometry.positions import MAX_NODES, Position
from ...network.planner import Detour, Planner, Route
from ...simulation.conditions import MAX_SNR_DB, Conditions, decibels
from ..sweep.results import Point
from ..sweep.sweeps import sweep

MARGINS_DB = (0, 0.15, 0.3, 0.5, 0.8, 1.2, 1.8, 2.5, 3.5, 5, 7, 10)
# A check sends the frames that would bring this many errors at the target, and allows under 25:
# as many as still put the top of the 95 % interval below it.
EXPECTED_ERRORS = 36
FAILING_ERRORS = 25
FER_RANGE = (1e-9, 0.5)
LOWEST_CHECKED_FER = 1e-5
SINK = "sink"


@dataclass(frozen=True)
class Field:
    """Where the sink is, and how Es/N0 falls with distance.

    Args:
        sink: Its (x, y) in metres.
        snr_at_1m_db: The Es/N0 of a link of 1 m, -100 to 100 dB.
        path_loss_exponent: Above 0, up to 10; 2 is free space.
    """

    sink: Position = Position(0, 0)
    snr_at_1m_db: float = 3.0
    path_loss_exponent: float = FREE_SPACE

    def __post_init__(self) -> None:
        exponent = read_exponent("path_loss_exponent", self.path_loss_exponent)
        object.__setattr__(self, "path_loss_exponent", exponent)
        object.__setattr__(self, "snr_at_1m_db", decibels("snr_at_1m", self.snr_at_1m_db))
        object.__setattr__(self, "sink", read_place(SINK, self.sink))

    def snr_db(self, a: Position, b: Position) -> float:
        """The SNR of a link between two places.

        Args:
            a, b: Each (x, y) in metres.

        Returns:
            Es/N0 from -100 to 100 dB, rounded to the 0.01 dB that a plan prints.
        """
        loss_db = path_loss_db(a, b, self.path_loss_exponent)
        return round(min(max(self.snr_at_1m_db - loss_db, -MAX_SNR_DB), MAX_SNR_DB), 2) + 0.0


@dataclass(frozen=True)
class SensorPlan:
    """How one sensor is to reach the sink.

    Attributes:
        name: The sensor's.
        position: Its (x, y) in metres.
        direct_db: The Es/N0 of its link to the sink.
        route: Its `scheme`, `links` in dB, `relay` and `redundancy`; None in an outage.
        check: What the route did in simulation, as a point of a `Sweep`.
    """

    name: str
    position: Position
    direct_db: float
    route: Route | None
    check: Point | None = None


def _checked_route(
    propose: Callable[[float], Route | None], fer: float, run: Callable[[Route], Point]
) -> tuple[Route | None, Point | None]:
    failed = []
    for margin_db in MARGINS_DB:
        if (route := propose(margin_db)) is None:
            break
        if route not in failed:
            point = run(route)
            if point.fer_interval[1] <= fer:
                return route, point
            failed.append(route)
    return None, None


def plan(
    positions: Mapping[str, tuple[float, float]],
    planner: Planner,
    field: Field | None = None,
    fer: float = 1e-2,
    *,
    check: bool = True,
    seed: int = 0,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Callable[[SensorPlan], None] = lambda planned: None,
) -> list[SensorPlan]:
    """Finds each sensor's route of least redundancy on AWGN. Any other sensor may be its relay.

    Args:
        positions: The (x, y) in metres of up to 500 sensors by name, as from `read_positions`.
        planner: Chooses a scheme's settings, such as `ra_relay.RaRelayPlanner()`.
        field: The sink and the path loss; by default `Field()`.
        fer: The target frame error rate, 1e-9 to 0.5; with `check`, 1e-5 or more.
        check: Whether to accept a route only once a sweep has put the whole 95 % interval of its
            FER below the target.
        seed: Of those sweeps.
        workers, scheduler: As in `sweep`.
        progress: Called with each sensor's plan when it is made.

    Returns:
        A `SensorPlan` for each sensor, in order. Its `route` has the `scheme`, the `relay` and the
        `redundancy` in channel uses per bit, and is None in an outage.
    """
    field, fer = field or Field(), values.number("fer", fer)
    if not FER_RANGE[0] <= fer <= FER_RANGE[1]:
        raise ValueError(f"fer must be from {FER_RANGE[0]:g} to {FER_RANGE[1]:g}, not {fer:g}")
    if check and fer < LOWEST_CHECKED_FER:
        raise ValueError(
            f"an FER below {LOWEST_CHECKED_FER:g} is too rare to check; use --no-check"
        )
    if len(positions) > MAX_NODES:
        raise ValueError(f"a plan takes at most {MAX_NODES} nodes, not {len(positions)}")
    places = {name: read_place(name, position) for name, position in positions.items()}
    # Noise of its own, so that a user's sweep with the same seed is a second opinion.
    check_seed = Conditions(seed=seed).seed_for("plan")

    def run(route: Route) -> Point:
        conditions = Conditions(links=route.links, seed=check_seed)
        limits = FAILING_ERRORS, math.ceil(EXPECTED_ERRORS / fer)
        return sweep(route.scheme, 0, conditions, *limits, workers=workers, scheduler=scheduler)[0]

    def plan_sensor(name: str, place: Position) -> SensorPlan:
        direct_db = field.snr_db(place, field.sink)
        relays = {
            other: Detour(field.snr_db(place, there), field.snr_db(there, field.sink))
            for other, there in places.items()
            if other != name
        }

        def propose(margin_db: float) -> Route | None:
            return planner.route(direct_db, relays, fer, margin_db)

        found = _checked_route(propose, fer, run) if check else (propose(0), None)
        return SensorPlan(name, place, direct_db, *found)

    plans = []
    for name, place in places.items():
        plans.append(plan_sensor(name, place))
        progress(plans[-1])
    return plans
