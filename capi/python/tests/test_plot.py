import matplotlib.pyplot as plt
import numpy as np
import pytest

import infgmres

mus = np.linspace(0, 20, 101)


@pytest.fixture(autouse=True)
def closed():
    yield
    plt.close("all")


def delayed(count):
    return infgmres.solve([(np.eye(count), "exp(1i*mu)")], np.arange(1, count + 1), mus)


def test_the_phase_breaks_at_its_wraps_and_the_titles_show():
    figure = delayed(1).plot(mus, xlabel="Hz", ylabel="Volts", title="A line")
    size, phase, error = figure.axes
    assert (size.get_title(), size.get_ylabel(), error.get_xlabel()) == ("A line", "Volts", "Hz")
    along, degrees = phase.lines[0].get_data()
    gaps = np.isnan(degrees)
    np.testing.assert_allclose(along[gaps], np.pi * np.array([1, 3, 5]))
    np.testing.assert_allclose(np.exp(1j * np.radians(degrees[~gaps])), np.exp(-1j * along[~gaps]))
    assert np.nanmax(abs(np.diff(degrees))) < 12
    assert not figure.legends


def test_the_legend_covers_nothing_and_tells_the_curves_apart():
    count = 16
    labels = [f"bearing housing, node {row}" for row in range(count)]
    figure = delayed(count).plot(mus, labels=labels)
    figure.draw_without_rendering()
    (legend,) = figure.legends
    assert [text.get_text() for text in legend.get_texts()] == labels
    box = legend.get_window_extent()
    assert all(figure.bbox.contains(*corner) for corner in box.corners())
    for axes in figure.axes:
        assert not box.overlaps(axes.bbox)
        assert axes.bbox.width > 5 * figure.dpi
    assert (
        len({(line.get_color(), str(line._dash_pattern)) for line in figure.axes[0].lines}) == count
    )
