"""What kind of line a question is about. The judge and the views ask these, never the study's name."""

from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class Traits:
    # All products share one configuration, rather than having one each.
    one_configuration: bool = False
    # Only the first product is planned.
    one_product: bool = False
    # A task that a product lacks still stands at a station.
    parks_tasks: bool = False
    # No station may stand empty.
    fills_stations: bool = False
    # Products follow each other round a cycle, so only those changeovers count, not every pair.
    products_in_cycle: bool = False
    # The stations are picked from those on offer, and a plan lists only those picked.
    chooses_stations: bool = False
    # Stations may change places, and hold machine configurations that do the tasks.
    stations_move: bool = False
    # A station starts again after its last task, so its first task has a setup too. None: where there is a Return
    # time, or else as in the study that the line suits best.
    closes_loop: bool | None = False
    # A station has as many machines side by side as its work needs.
    parallel_machines: bool = False
    # The preparation area does not set the pace.
    buffered_preparation: bool = False
    # The demand-weighted mean must fit the cycle, rather than every product. None: where there is a Peak limit.
    mean_fits: bool | None = False
    # The workbook's cycle time binds plans ("held"), is only drawn beside them ("shown"), or means nothing here.
    takt: Literal["held", "shown", "none"] = "held"
    # Where the most stations come from, short of the question's own number: the Stations sheet before all else
    # ("listed"), a stated count or that sheet ("stated"), those or any mention of a station ("known"), or nowhere.
    station_limit: Literal["listed", "stated", "known", "none"] = "known"
    # Stations are staffed: by several operators side by side, or by one who is named.
    counts_operators: bool = False
    # The answer is a trade-off rather than one plan.
    gives_front: bool = False
    # The order of a station's tasks is planned, so adjustments and barred neighbours count.
    plans_order: bool = True
    # Stations may be opened between today's.
    opens_anywhere: bool = False

    @property
    def adjustment_name(self) -> str:
        if self.closes_loop and self.counts_operators:
            return "Walk"
        return "Setup" if self.closes_loop else "Adjustment"
