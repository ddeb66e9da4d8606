"""The Loma Prieta ShakeMap and two national hazard models."""

import math
import zipfile

import numpy as np
import polars as pl
import pytest

import sandboil
from sandboil.analysis.fragility.hazard_curves import HazardCurves
from sandboil.analysis.sweep.shake_map import mapped_pga_g
from sandboil.api.dataset import stored_form
from tests.outside import shared


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("shaking")
    for name in ("shaking", "peer_results"):
        with zipfile.ZipFile(shared(f"cpt/{name}.zip")) as archive:
            archive.extractall(folder)
    return folder


def layer(path, **options):
    return stored_form(sandboil.read(path, **options)).layer()


@pytest.mark.parametrize("name", ["loma_prieta_grid.xml", "loma_prieta_pga_g.tif"])
def test_alameda_gets_the_accelerations_of_a_separate_lookup(folder, name):
    wanted = pl.read_csv(folder / "alameda_loma_prieta.csv")
    shake_map = layer(folder / name, columns={"band 1": "pga_g"})
    assert mapped_pga_g(shake_map, wanted, 1000) == pytest.approx(
        wanted["pga_g"].to_numpy(), rel=1e-4
    )


def test_a_grid_with_no_units_is_read_beside_its_uncertainty(folder):
    dataset = sandboil.read(folder / "cut")
    corners = pl.DataFrame({"lon": [-122.5, -121.3, -122.27], "lat": [37.2, 36.5, 37.77]})
    found = mapped_pga_g(stored_form(dataset).layer(), corners, 1000)
    assert found == pytest.approx([0.1809, 0.0846, np.nan], nan_ok=True)  # its first and last rows
    assert set(dataset.problems["severity"]) == {"info"}


def test_the_475_year_acceleration_of_los_angeles(folder):
    curves = HazardCurves(layer(folder / "usgs_2014_los_angeles.json"), 10_000)
    nearest = curves.nearest(pl.DataFrame({"lon": [-118.02], "lat": [34.02]}))
    assert curves.return_periods(nearest, np.array(0.394)).years == pytest.approx([475], rel=0.003)


def test_darwin_takes_its_own_of_eight_curves(folder):
    found = layer(folder / "openquake_australia.csv")
    curves = HazardCurves(found, 10_000)
    nearest = curves.nearest(pl.DataFrame({"lon": [130.84], "lat": [-12.46]}))
    years = -50 / math.log(1 - 1.399963e-02)  # the file's chance of 0.103 g there
    assert len(found.features) == 8
    assert curves.return_periods(nearest, np.array(0.103)).years == pytest.approx([years])
