"""A made-up process that takes a job and a layer: the PL under each of some buildings."""

import polars as pl
import shapely

from sandboil.analysis.sources import layer_of, new_summary
from sandboil.core.inputs import JobInput, LayerInput, Signature
from sandboil.engine.feature_table import FeatureTable
from sandboil.engine.outputs import SUMMARY
from sandboil.engine.pieces import Piece
from sandboil.engine.process import Process
from sandboil.engine.stages import Stage
from sandboil.engine.tables import Section, Selection, with_attributes
from sandboil.geo.layer import Layer
from sandboil.geo.sampling import sample

ASSETS = Piece[pl.DataFrame]("assets")
SECTION = Section(
    name="toy_assets",
    title="Buildings at risk",
    label="name",
    columns=("people", "pl"),
    ranking=(pl.col("people"),),
)


class Exposure:
    def __init__(self, inputs, sources):
        self.inputs, self.sources = inputs, sources
        self.stages = [Stage("Placing buildings", 1, self.place)]

    def check(self, limits):
        pass

    def tables(self, pieces):
        return {"assets": FeatureTable(pieces, ASSETS, "Point", SECTION)}

    def place(self, pieces, step):
        buildings = layer_of("assets", self.inputs, self.sources)
        cells = self.sources.jobs["hazard_map"].table("cells").frames(Selection(scenario=[0]))
        lon, lat = shapely.get_coordinates(buildings.shapes).T
        own = buildings.attributes.select("name").with_columns(
            sample(Layer.of(list(cells)), "pl", lon, lat), lon=lon, lat=lat
        )
        pieces[ASSETS] = with_attributes(own, buildings.attributes.drop("name"), ())
        pieces[SUMMARY] = new_summary(PROCESS.id, self.inputs, self.sources)
        return 1


PROCESS = Process(
    id="toy-exposure",
    title="Toy exposure",
    description="The PL under each building.",
    signature=Signature(
        datasets={"assets": LayerInput("Buildings", ("point",), ("people",))},
        jobs={"hazard_map": JobInput("A finished map", ("hazard-map",))},
        required=("assets", "hazard_map"),
    ),
    start=Exposure,
    tables=("assets",),
)
