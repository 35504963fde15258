import base64
import io

import matplotlib.pyplot as plt
import numpy as np
import pytest
from matplotlib.colors import to_rgb

import epiproof as ep
from epiproof.presentation import palette


@pytest.fixture
def run(shown):
    return ep.simulate(ep.load_model("sayari"), 10)


def test_a_figure_is_shown_once_with_alt_text_and_a_caption_then_closed(run, shown):
    ep.show_figure(ep.plot_trajectory(run), caption="$S$ <b>falls</b>.", alt="Six\ncurves.")
    (picture, metadata), (caption, _) = shown
    assert metadata["alt"] == metadata["image/png"]["alt"] == "Six curves."
    pixels = plt.imread(io.BytesIO(base64.b64decode(picture["image/png"])))
    assert pixels.shape[1] >= 2 * metadata["image/png"]["width"]
    assert pixels[0, 0].tolist() == [1, 1, 1, 1]
    assert 'class="ep-caption"' in caption["text/html"]
    assert "<b>" not in caption["text/html"]
    assert not plt.get_fignums()


def test_the_users_own_settings_are_left_alone(run, shown):
    before = dict(plt.rcParams)
    ep.show_figure(ep.plot_trajectory(run), caption="A caption.", alt="A plot.")
    assert dict(plt.rcParams) == before


@pytest.mark.parametrize(("caption", "alt"), [("", "A plot."), ("A caption.", " ")])
def test_caption_and_alt_text_are_required(run, shown, caption, alt):
    with pytest.raises(ep.EpiproofError, match="caption and alt"):
        ep.show_figure(ep.plot_trajectory(run), caption=caption, alt=alt)
    assert not shown


@pytest.mark.parametrize("share", [True, False])
def test_an_axis_needs_a_label_unless_it_shares_one(shown, share):
    figure, (top, bottom) = ep.subplots(2, sharex=share)
    top.set(ylabel="cases")
    bottom.set(xlabel="time", ylabel="deaths")
    if share:
        ep.show_figure(figure, caption="A caption.", alt="A plot.")
    else:
        with pytest.raises(ep.EpiproofError, match="x axis of panel 1"):
            ep.show_figure(figure, caption="A caption.", alt="A plot.")
    assert bool(shown) == share


def test_curves_keep_their_colours_and_differ_in_more_than_colour(run):
    lines = ep.plot_trajectory(run).lines
    assert [line.get_color() for line in lines] == [ep.colour(x) for x in "SEIARW"]
    assert len(set(palette.dashes(list("SEIARW")))) == 6
    assert len(set(palette.dashes(["S_h", "I_h", "S_v", "I_v", "X"]))) == 5


def test_a_logarithmic_plot_reaches_any_depth(shown):
    decay = ep.simulate(ep.parse_model("I' = -I\nI(0) = 1"), 3650)
    ax = ep.plot_trajectory(decay, log=True, time_scale=365, time_unit="years", lw=3)
    assert ax.lines[0].get_xydata()[-1] == pytest.approx([10, -3650 / np.log(10)])
    assert ax.get_xlabel() == "time (years)"
    assert ax.yaxis.get_major_formatter()(-800) == "$10^{-800}$"


def test_an_unknown_compartment_is_named(run):
    with pytest.raises(ep.ModelError, match="Z"):
        ep.plot_trajectory(run, "S Z")


def test_every_colour_has_the_contrast_on_white_that_wcag_asks_of_graphics():
    for colour in [*palette.COMPARTMENTS.values(), *palette.ROLES.values(), *palette.SPARE]:
        linear = ((np.array(to_rgb(colour)) + 0.055) / 1.055) ** 2.4
        assert 1.05 / (linear @ [0.2126, 0.7152, 0.0722] + 0.05) >= 3, colour
