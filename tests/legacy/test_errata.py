"""The released `pins.errata`, which cites each paper by the docstring of its folder."""

import pytest

from machrep._legacy.papers import pins


@pytest.mark.parametrize(
    ("slug", "opening", "ending"),
    [
        ("switching_failure", 'Jain, Shekhar and Shukla, "Markov model', "(accepted 2014)."),
        ("threshold_policies", 'Kumar and Jain, "Threshold F-policy', "2251-712X-9-28."),
        ("two_modes", 'Jain, Sharma and Singh, "Queueing Modelling', "53-71 (2002)."),
        ("unreliable_servers", 'Jain, Mittal and Kumari, "(m, M) Machining', "online 2015)."),
    ],
)
def test_a_paper_is_cited_as_the_releases_cited_it(slug, opening, ending):
    citation = pins.errata({slug: []}).split("\n\n")[-2]
    assert citation.startswith(opening)
    assert citation.endswith(ending)
