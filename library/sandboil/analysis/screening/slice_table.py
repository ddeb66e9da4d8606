"""The `slices` table: every step of the calculation, worked out again on request."""

from collections.abc import Iterator, Sequence
from itertools import groupby

import numpy as np
import polars as pl

from sandboil.analysis.screening import post_liquefaction_columns, safety
from sandboil.analysis.sweep import blocks
from sandboil.analysis.sweep.assessment import Assessment
from sandboil.analysis.sweep.coverage import Coverage
from sandboil.analysis.sweep.scenarios import choices_of
from sandboil.analysis.sweep.shaking import Shaking
from sandboil.analysis.sweep.stored_rows import Chosen, spelt
from sandboil.analysis.sweep.study import Study
from sandboil.core.arrays import Floats
from sandboil.core.flags import flag_names
from sandboil.engine.pieces import Pieces
from sandboil.engine.tables import (
    ROW,
    Selection,
    Table,
    floats,
    integers,
    skipping,
    texts,
    with_schema,
)
from sandboil.ground.conditions import Scenario
from sandboil.ground.insitu.registry import KINDS, kind_names
from sandboil.ground.profiles import Ground
from sandboil.ground.soils.classes import Soil
from sandboil.models.registry import METHODS

_LOGGED = ("top_m", "bottom_m", "depth_m", "unit_weight_kn_m3", "sigma_v_kpa")
_SKIPPED = "borehole_skipped"


class SliceTable(Table):
    """Its columns include the intermediates of every method of the job."""

    geometry = "Point"
    recomputed = True

    def __init__(self, study: Study, pieces: Pieces) -> None:
        self._study, self._pieces = study, pieces
        kinds = [kind for name, kind in KINDS.items() if name in study.sweep.test_types]
        procedures = [METHODS[x].procedure(y.name) for x in study.sweep.methods for y in kinds]
        steps = [each.name for way in procedures if way for each in way.intermediates]
        own = {
            **texts("borehole_id"),
            **integers("scenario"),
            **texts("method"),
            **floats("top_m", "bottom_m", "depth_m"),
            **{name: of_type for kind in kinds for name, of_type in kind.logged_columns.items()},
            **floats("unit_weight_kn_m3", "sigma_v_kpa", "sigma_v_eff_kpa"),
            **floats("sigma_v_eff_logged_kpa", *(x for each in kinds for x in each.test_columns)),
            **floats(*steps, "resistance", "demand", "fl"),
            **texts("reason"),
            **floats("counted_thickness_m", "pl_part"),
            **floats(*(name for kind in kinds for name in kind.strain_columns)),
            **post_liquefaction_columns.SCHEMA,
            **texts("flags"),
            **floats("lon", "lat"),
        }
        self.schema = study.sweep.schema_with_inputs(own)
        self._inputs = self.schema.keys() - own.keys()

    def count(self, selection: Selection) -> int:
        chosen = Chosen(self._study, selection)
        by_method = self._by_method(selection).items()
        return sum(_slices_of(chosen, method) * len(numbers) for method, numbers in by_method)

    def _by_method(self, selection: Selection) -> dict[str, list[int]]:
        sweep = self._study.sweep
        runs = groupby(selection.scenarios(sweep.size), sweep.method_of)
        return {method: list(numbers) for method, numbers in runs}

    def numbered(self, selection: Selection, offset: int = 0) -> Iterator[pl.DataFrame]:
        """Slices have no lasting row number: `ROW` is null."""
        return skipping(self._frames(selection), offset)

    def _frames(self, selection: Selection) -> Iterator[pl.DataFrame]:
        chosen = Chosen(self._study, selection)
        for method, numbers in self._by_method(selection).items() if chosen.count else ():
            yield from self._of_method(chosen, method, numbers)

    def _of_method(self, chosen: Chosen, method: str, numbers: list[int]) -> Iterator[pl.DataFrame]:
        if max(_slices_of(chosen, method), chosen.count) < blocks.BLOCK_SLICES:
            whole = Ground.joined(list(self._grounds(chosen, method)))
            if kind_names(whole.boreholes).n_unique() == 1:
                yield from self._few_boreholes(whole, numbers)
                return
        for number, scenario in zip(numbers, self._study.sweep.take(numbers), strict=True):
            for ground in self._grounds(chosen, method):
                for block in blocks.borehole_blocks(ground):
                    yield self._describe(block, [number], [scenario])

    def _few_boreholes(self, ground: Ground, numbers: Sequence[int]) -> Iterator[pl.DataFrame]:
        """Many scenarios in one pass, since each pass has a fixed cost."""
        most = max(1, blocks.BLOCK_SLICES // max(len(ground.slices), 1))
        scenarios, start = self._study.sweep.take(numbers), 0
        for stop in range(1, len(numbers) + 1):
            if (
                stop == len(numbers)
                or stop - start == most
                or choices_of(scenarios[stop]) != choices_of(scenarios[start])
            ):
                yield self._describe(ground, numbers[start:stop], scenarios[start:stop])
                start = stop

    def _grounds(self, chosen: Chosen, method: str) -> Iterator[Ground]:
        for chunk, rows in chosen.rows.items():
            ground = self._study.grounds(self._pieces, chunk)[method]
            yield ground if len(rows) == len(ground) else ground.take(rows)

    def _describe(
        self, ground: Ground, numbers: Sequence[int], scenarios: Sequence[Scenario]
    ) -> pl.DataFrame:
        assessment = Assessment(ground, scenarios)
        shaking = Shaking(assessment, self._study.mapped)
        cases = np.arange(len(assessment.ground))
        pga_g = shaking.case_pga_g(scenarios, cases // len(ground))
        frame = describe(assessment, pga_g)
        scenario = np.repeat(np.array(numbers), len(ground.slices))
        frame = frame.with_columns(scenario=scenario, **{ROW: None})
        return with_schema(self._study.sweep.with_inputs(frame, self._inputs), self.schema)


def _slices_of(chosen: Chosen, method: str) -> int:
    counts = (chosen.frame(x, method)["slices"].gather(rows) for x, rows in chosen.rows.items())
    return sum(int(count.sum()) for count in counts)


def describe(assessment: Assessment, pga_g: Floats) -> pl.DataFrame:
    """A row for every slice, given each case's acceleration."""
    ground, site, triggering = assessment.ground, assessment.site, assessment.triggering
    skipped = ground.runs.spread(Coverage(assessment).skip(pga_g) != 0)
    shown = assessment.assessed & ~skipped[assessment.candidates.rows]
    rows = assessment.candidates.rows[shown]

    pga_g = np.nan_to_num(pga_g, nan=1)  # only skipped cases lack one
    fl = safety.safety_factor(assessment, pga_g)
    shaken = safety.shaken(assessment, pga_g, fl)
    from_m, to_m = assessment.candidates.counted
    strains, shaken_flags = post_liquefaction_columns.of_assessed(assessment, shaken)
    if (demand_flags := safety.demand_flags(assessment, pga_g)) is not None:
        shaken_flags |= demand_flags
    worked_out = {**assessment.kind.test_columns, **assessment.kind.strain_columns}
    of_candidates = {
        "sigma_v_eff_logged_kpa": site.sigma_v_eff_logged_kpa,
        **{name: value(site, assessment.procedure) for name, value in worked_out.items()},
        **triggering.intermediates,
        **assessment.procedure.shaken(shaken),
        "resistance": triggering.resistance,
        "demand": shaken.demand,
        "fl": fl,
        "counted_thickness_m": (to_m - from_m).round(9),
        "pl_part": safety.severity(fl) * assessment.pl_weight,
        **strains,
    }
    numbers = {name: np.full(len(skipped), np.nan) for name in of_candidates}
    for name, values in of_candidates.items():
        numbers[name][rows] = np.broadcast_to(values, len(shown))[shown]
    flags = np.where(skipped, ground["flags"], assessment.slice_flags)
    flags[rows] |= shaken_flags[shown]
    others, other_flags = post_liquefaction_columns.of_all(assessment, numbers["ru"], skipped)

    logged = [name for name in (*_LOGGED, *assessment.kind.logged_columns) if name in ground]
    shown_as_logged = {name: ground.slices[name] for name in logged}
    if "soil" in logged:
        shown_as_logged["soil"] = spelt(ground.slices["soil"], [soil.label for soil in Soil])
    reasons = {_SKIPPED: skipped, **assessment.reasons}
    reason = np.select(list(reasons.values()), list(range(len(reasons))), len(reasons))
    return ground.boreholes.select("borehole_id", "lon", "lat")[ground.runs.owner].with_columns(
        **shown_as_logged,
        **{
            name: pl.Series(values)
            for name, values in (numbers | others | {**assessment.eligibility.found}).items()
        },
        method=pl.lit(assessment.method.name),
        sigma_v_eff_kpa=assessment.sigma_v_eff_kpa,
        reason=spelt(pl.Series(reason), list(reasons)),
        flags=flag_names({"flags": pl.Series(flags | other_flags)}),
    )
