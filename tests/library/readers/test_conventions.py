"""Both sides of each limit by which a made-up table's drives, units and signs are told."""

import pytest

import sandboil
from tests.library.readers.made_up_tables import load, problems, refusal, text


def slices_of(folder, headers, rows):
    dataset = load(folder, text(rows, headers))
    return sandboil.screen(dataset, method="jra2017", pga_g=0.3).slices.drop_nulls("n_value")


def is_a_drive(folder, headers, lengths):
    """Tests begin 3 apart. A drive's N stands for the soil down to the next; a layer's does not."""
    rows = [[3 * k, round(3 * k + length, 6), 5] for k, length in enumerate(lengths, 1)]
    slices = slices_of(folder, headers, rows)
    return slices["bottom_m"][0] == slices["top_m"][1]


@pytest.mark.parametrize(
    ("lengths_m", "drive"),
    [
        ([0.3] * 3, True),
        ([0.45] * 3, True),
        ([0.6] * 3, True),
        ([0.609] * 3, True),
        ([0.611] * 3, False),
        ([1] * 3, False),
        ([0.45, 0.45, 2], True),
        ([0.1, 0.7, 0.7], False),
    ],
)
def test_from_and_to_are_a_drive_if_usually_up_to_61_cm_apart(tmp_path, lengths_m, drive):
    assert is_a_drive(tmp_path, ["From (m)", "To (m)", "N"], lengths_m) == drive


@pytest.mark.parametrize("start_m", [0.5, 1, 2, 4, 8, 16])
def test_a_drive_of_exactly_61_cm_is_one_at_any_depth(tmp_path, start_m):
    rows = [[top_m, round(top_m + 0.61, 2), 5] for top_m in (start_m, start_m + 1, start_m + 2)]
    slices = slices_of(tmp_path, ["From (m)", "To (m)", "N"], rows)
    assert slices["bottom_m"][0] == slices["top_m"][1]


@pytest.mark.parametrize(("length_ft", "drive"), [(1.5, True), (2, True), (2.1, False)])
def test_a_sampler_of_24_inches_makes_a_drive(tmp_path, length_ft, drive):
    assert is_a_drive(tmp_path, ["From (ft)", "To (ft)", "N"], [length_ft] * 3) == drive


def test_our_own_headers_are_never_a_drive(tmp_path):
    assert not is_a_drive(tmp_path, ["top_m", "bottom_m", "n_value"], [0.45] * 3)


@pytest.mark.parametrize(("first", "unit"), [(100, "cm"), (999, "cm"), (1000, "mm")])
def test_depths_from_100_with_no_unit_are_refused(tmp_path, first, unit):
    content = text([[first, 5], [first + 100, 6]], ["Depth", "N"])
    assert f"depth_m:{unit}" in refusal(tmp_path, content)


def test_one_depth_under_100_lets_a_table_be_in_metres(tmp_path):
    slices = slices_of(tmp_path, ["Depth", "N"], [[99.9, 5], [101, 6]])
    assert slices["depth_m"].to_list() == [99.9, 101]


def warnings_of(folder, header, values, **fixed):
    rows = [[depth_m, 5, value, *fixed.values()] for depth_m, value in enumerate(values, 1)]
    dataset = load(folder, text(rows, ["Depth (m)", "N", header, *fixed]))
    return " ".join(problem["cause"] for problem in problems(dataset, severity="warning"))


@pytest.mark.parametrize(
    ("fines", "doubted"), [([0.2, 1], True), ([0.2, 1.01], False), ([1, 1], False)]
)
def test_fines_that_are_never_over_1_may_be_fractions(tmp_path, fines, doubted):
    assert ("fines_pct:fraction" in warnings_of(tmp_path, "Fines", fines)) == doubted


@pytest.mark.parametrize(("energy", "doubted"), [(1.69, True), (1.7, False)])
def test_an_energy_ratio_under_1_7_may_be_the_factor_ce(tmp_path, energy, doubted):
    assert ("energy_ratio_pct:CE" in warnings_of(tmp_path, "Energy ratio", [energy] * 2)) == doubted


@pytest.mark.parametrize(
    ("depth_header", "penetration", "n_value"),
    [
        ("Depth (m)", 100, 3),  # cm
        ("Depth (m)", 101, 10 * 300 / 101),  # mm
        ("Depth (m)", 24, 12.5),  # cm
        ("Depth (ft)", 24, 5),  # inches
        ("Depth (ft)", 25, 12),  # cm
    ],
)
def test_the_unit_of_a_penetration_is_told_by_its_size(
    tmp_path, depth_header, penetration, n_value
):
    rows = [[depth, 10, penetration] for depth in (3, 6)]
    slices = slices_of(tmp_path, [depth_header, "Blows", "Penetration"], rows)
    assert slices["n_value"].to_list() == pytest.approx([n_value] * 2, rel=0.02)


@pytest.mark.parametrize(
    ("water", "ground", "doubted"),
    [
        (2, 2.5, False),
        (2.1, 2.5, True),
        (10, 11, True),
        (6, 8.9, True),
        (6, 9, False),
        (6, 5.1, True),
        (6, 5, False),
        (30, 40, False),
    ],
)
def test_a_water_level_near_the_ground_level_may_be_an_elevation(tmp_path, water, ground, doubted):
    warnings = warnings_of(tmp_path, "Water level", [water] * 2, elevation_m=ground)
    assert ("may be elevations" in warnings) == doubted


@pytest.mark.parametrize(("water", "ground"), [(10.1, 11), (30, 39.9)])
def test_such_a_water_level_over_10_is_refused(tmp_path, water, ground):
    content = text([[1, 5, water, ground]], ["Depth (m)", "N", "Water level", "elevation_m"])
    assert "may be elevations" in refusal(tmp_path, content)


@pytest.mark.parametrize(("count", "allowed"), [(3, 1), (10, 2)])
def test_one_depth_or_one_in_five_may_be_negative(tmp_path, count, allowed):
    def table(negative):
        rows = [[-depth if depth <= negative else depth, 5] for depth in range(1, count + 1)]
        return text(rows, ["Depth (m)", "N"])

    assert len(problems(load(tmp_path, table(allowed)), severity="error")) == allowed
    assert "both sides of 0" in refusal(tmp_path, table(allowed + 1))
