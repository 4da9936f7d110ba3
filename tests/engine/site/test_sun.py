import numpy as np
import pytest

from sunfleck import site

PLACE = {"latitude": 40, "longitude": -75, "utc_offset": -5}


def test_unmeasured_diffuse_light_follows_erbs_correlation():
    rows = ["TIMESTAMP_START,SW_IN", "202104041130,150", "202104041200,600", "202104041230,950"]
    forcing = site.read_tower("\n".join(rows).encode(), **PLACE)
    kt = (forcing.incoming / (1366.1 * forcing.mu0)).values  # on 4 April the sun is at its mean distance
    middle = 0.9511 - 0.1604 * kt[1] + 4.388 * kt[1] ** 2 - 16.638 * kt[1] ** 3 + 12.336 * kt[1] ** 4
    np.testing.assert_allclose(forcing.diffuse / forcing.incoming, [1 - 0.09 * kt[0], middle, 0.165], atol=2e-3)


def test_the_clear_sky_is_on_a_horizontal_plane():
    day = site.clear_sky(45, "2025-04-04", minutes=10)
    up = day.where(day.mu0 > 0.15, drop=True)
    np.testing.assert_allclose(up.incoming, 1098 * up.mu0 * np.exp(-0.059 / up.mu0), rtol=0.12)  # Haurwitz's model
    noon = up.isel(time=int(up.mu0.argmax("time")))
    assert 0.08 < noon.diffuse / noon.incoming < 0.2
    assert day.sizes["time"] == 144
    assert (day.incoming.where(day.mu0 <= 0, 0) == 0).all()


def test_the_sun_is_nearer_in_january():
    january, july = (site.clear_sky(*x).incoming.max() for x in ((-22.8, "2025-01-03"), (22.9, "2025-07-04")))
    assert january / july == pytest.approx((1.0167 / 0.9833) ** 2, abs=0.005)


@pytest.mark.parametrize("date", ["21/06/2025", "1699-12-31", "2201-01-01"])
def test_a_bad_date_is_explained(date):
    with pytest.raises(ValueError, match="must be written like 2025-06-21"):
        site.clear_sky(45, date)


def test_a_day_has_half_hours_at_their_middles():
    times = site.clear_sky(0, "2025-03-20").time.values
    assert (len(times), str(times[0])[:19], str(times[-1])[:19]) == (48, "2025-03-20T00:15:00", "2025-03-20T23:45:00")


@pytest.mark.parametrize(("at_midnight", "queried"), [(19, False), (21, True)])
def test_over_a_fiftieth_of_the_light_at_night_is_queried(at_midnight, queried):
    rows = [
        "TIMESTAMP_START,TIMESTAMP_END,SW_IN",
        f"202104040000,202104040030,{at_midnight}",
        "202104041200,202104041230,980",
    ]
    assert ("at night" in site.read_tower("\n".join(rows).encode(), **PLACE).notes) == queried
