"""Kriging of made-up boreholes, against the Gaussian process regression of scikit-learn."""

from dataclasses import replace

import numpy as np
import polars as pl
import pytest
from pyproj import Transformer
from sklearn.gaussian_process import GaussianProcessRegressor
from sklearn.gaussian_process.kernels import ConstantKernel, Matern, WhiteKernel

import sandboil
from sandboil.analysis.hazard_map.covariance import Covariance
from sandboil.analysis.hazard_map.kriging import Kriging
from tests.library.analysis.places import borehole

KRIGED = {"method": "jra2017", "pga_g": 0.3, "interpolation": "kriging"}
COVARIANCE = Covariance(0.2, 0.3, 300, 1500, 1)
CELL_DEGREES = np.array([11.25, 7.5]) / 3600  # the quarter mesh of JIS X 0410
TO_EARTH_CENTRED = Transformer.from_crs("EPSG:4979", "EPSG:4978", always_xy=True)


def in_space(lon_lat):
    lon, lat = np.reshape(lon_lat, (-1, 2)).T
    return np.column_stack(TO_EARTH_CENTRED.transform(lon, lat, np.zeros(len(lon))))


def site_positions(count):
    """Rows of five sites, about 1 km apart."""
    row, column = np.divmod(np.arange(count), 5)
    return np.column_stack([135 + 0.011 * column, 37 + 0.009 * row])


def ninths_of(centres):
    """The centres of the nine equal parts of each cell."""
    offsets = np.array([(east, north) for east in (-1, 0, 1) for north in (-1, 0, 1)]) / 3
    return in_space(centres[:, None] + offsets * CELL_DEGREES).reshape(-1, 9, 3)


class Reference:
    """A Gaussian process about the mean of the sites. Boreholes at one position are a site."""

    def __init__(self, lon_lat, values, covariance):
        _, site, sizes = np.unique(lon_lat, axis=0, return_inverse=True, return_counts=True)
        self.mean = np.mean([values[site == number].mean() for number in range(len(sizes))])
        long_share = 1 - covariance.nugget_share - covariance.short_share
        # A Matérn kernel with ν = 1/2 is exponential. The constant is the error of the mean:
        # that of a normal mean after so many sites, with a prior that is worth one.
        kernel = (
            WhiteKernel(covariance.nugget_share)
            + covariance.short_share * Matern(covariance.short_range_m, nu=0.5)
            + long_share * Matern(covariance.long_range_m, nu=0.5)
            + ConstantKernel(1 / (len(sizes) + 1))
        )
        self.process = GaussianProcessRegressor(kernel, alpha=0, optimizer=None)
        self.process.fit(in_space(lon_lat), values - self.mean)
        self.sill = self.process.alpha_ @ (values - self.mean) / len(values)  # the most likely
        self.variance = np.average((values - self.mean) ** 2, weights=1 / sizes[site])

    def predict(self, places):
        return self.mean + self.process.predict(places)


@pytest.mark.parametrize("crowd", [1, 12])
def test_estimate_and_variance_at_points_and_over_cells(crowd):
    """The first site has `crowd` boreholes. They scatter too widely for a floor to be reached."""
    random = np.random.default_rng(2)
    lon_lat = np.repeat(site_positions(20), [crowd] + [1] * 19, axis=0)
    roots = np.concatenate([random.uniform(9, 10, crowd), random.uniform(1, 9, 19)])
    of_pl, of_root = (Reference(lon_lat, values, COVARIANCE) for values in (roots**2, roots))
    # With the city's sill equal to the neighbours', it does not matter how the two are mixed.
    covariance = replace(COVARIANCE, scale=of_root.sill / of_root.variance)
    field = pl.DataFrame(lon_lat, ["lon", "lat"]).with_columns(pl=roots**2, landform=0)
    model = Kriging(field, "pl", covariance=covariance)
    targets = np.vstack([random.uniform([135, 37], [135.044, 37.027], (30, 2)), [135.5, 37.5]])
    landform = np.zeros(len(targets), int)

    at_points = model.estimate(in_space(targets)[:, None], landform)
    _, sd = of_root.process.predict(in_space(targets), return_std=True)
    assert at_points.value == pytest.approx(of_pl.predict(in_space(targets)), rel=1e-9)
    assert at_points.root_sd**2 == pytest.approx(of_root.sill * sd**2, rel=1e-9)

    cells = ninths_of(targets)
    over_cells = model.estimate(cells, landform)
    posterior = [of_root.process.predict(cell, return_cov=True)[1] for cell in cells]
    # The nugget belongs to single boreholes, so it is no part of a cell's mean.
    block_variance = np.mean(posterior, axis=(1, 2)) - COVARIANCE.nugget_share / 9
    assert over_cells.value == pytest.approx([of_pl.predict(x).mean() for x in cells], rel=1e-9)
    assert over_cells.block_share * over_cells.root_sd**2 == pytest.approx(
        of_root.sill * block_variance, rel=1e-9
    )


def test_a_third_of_the_sill_is_the_citys_and_the_rest_that_of_48_neighbours():
    lon_lat, roots = site_positions(48), np.random.default_rng(3).uniform(1, 9, 48)
    reference, target = Reference(lon_lat, roots, COVARIANCE), in_space([135.02, 37.03])
    covariance = replace(COVARIANCE, scale=4 * reference.sill / reference.variance)
    field = pl.DataFrame(lon_lat, ["lon", "lat"]).with_columns(pl=roots**2, landform=0)
    estimate = Kriging(field, "pl", covariance=covariance).estimate(target[None], np.zeros(1, int))
    _, sd = reference.process.predict(target, return_std=True)
    assert estimate.root_sd**2 == pytest.approx((4 / 3 + 2 / 3) * reference.sill * sd**2)


def mapped(site_count, crowd):
    """The first site is loose, and has `crowd` boreholes."""
    lon_lat = np.repeat(site_positions(site_count), [crowd] + [1] * (site_count - 1), axis=0)
    n_values = [2 + k / 10 for k in range(crowd)] + [12 + k % 7 for k in range(site_count - 1)]
    logs = [borehole(str(k), *lon_lat[k], n_value) for k, n_value in enumerate(n_values)]
    result = sandboil.hazard_map(logs, max_distance_m=1200, **KRIGED)
    return result, result.boreholes["lon", "lat"].to_numpy(), result.boreholes["pl"].to_numpy()


@pytest.mark.parametrize("crowd", [1, 25])
def test_a_map_is_kriged_about_a_mean_in_which_a_site_counts_once(crowd):
    result, lon_lat, borehole_pl = mapped(10, crowd)
    covariance = Covariance(**result.summary["scenarios"][0]["covariance"])  # to three digits
    reference, cells = Reference(lon_lat, borehole_pl, covariance), result.table("cells")
    expected = [reference.predict(x).mean() for x in ninths_of(cells["lon", "lat"].to_numpy())]
    assert cells["pl"].to_numpy() == pytest.approx(expected, rel=2e-3)


def test_leaving_one_out_is_kriging_again_without_that_borehole():
    result, lon_lat, borehole_pl = mapped(10, 1)
    scenario = result.summary["scenarios"][0]
    covariance = Covariance(**scenario["covariance"])
    predicted = [
        Reference(lon_lat[kept], borehole_pl[kept], covariance).predict(in_space(lon_lat[~kept]))
        for kept in ~np.eye(10, dtype=bool)
    ]
    errors = np.ravel(predicted) - borehole_pl
    for score in (scenario["leave_one_out"], scenario["leave_site_out"]):
        expected = np.sqrt(np.mean(errors**2)), abs(errors).mean(), errors.mean()
        assert (score["rmse"], score["mae"], score["bias"]) == pytest.approx(expected, abs=0.01)
