import io
import math
import pickle
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
from scipy import sparse
from scipy.linalg import expm

import machrep as mr
from support.cases import close

Q = [[-0.2, 0.2, 0], [1, -1.1, 0.1], [0, 1, -1]]  # a pair with weights 1, 0.2 and 0.02
NAMES = ["both", "one", "none"]
FRAME = pd.DataFrame(Q, NAMES, NAMES)
PAIR = mr.from_matrix(Q, NAMES, down=["none"])


@pytest.mark.parametrize(
    "kind", [list, np.array, sparse.csr_array, sparse.coo_matrix, sparse.lil_array, pd.DataFrame]
)
def test_every_kind_of_matrix(kind):
    model = mr.from_matrix(kind(Q), down=[2])
    assert model.solve().probabilities == close({0: 50 / 61, 1: 10 / 61, 2: 1 / 61})
    assert mr.mttf(model) == close(65)


@pytest.mark.parametrize(
    ("frame", "states"),
    [
        (FRAME, NAMES),
        (FRAME[NAMES[::-1]], NAMES),
        (pd.DataFrame(Q, columns=NAMES), NAMES),
        (pd.DataFrame(Q, index=NAMES), NAMES),
        (
            pd.read_csv(io.StringIO(pd.DataFrame(Q, *2 * [[7, 8, 9]]).to_csv()), index_col=0),
            [7, 8, 9],
        ),
    ],
)
def test_a_data_frame_names_the_states(frame, states):
    model = mr.from_matrix(frame, down=states[2])
    assert (model.states, mr.mttf(model)) == (states, close(65))


@pytest.mark.parametrize("down", [(0, 1), [(0, 1)], {(0, 1)}])
def test_down_is_a_collection_or_one_state(down):
    assert mr.mttf(mr.from_matrix([[-4, 4], [0, 0]], [(1, 1), (0, 1)], down)) == 0.25


@pytest.mark.parametrize("kind", [dict, pd.Series])
@pytest.mark.parametrize("truth", [bool, int, np.bool])
def test_down_may_give_each_state_a_truth(kind, truth):
    down = kind({"none": truth(1), "both": truth(0), "one": truth(0)})
    assert mr.mttf(mr.from_matrix(Q, NAMES, down)) == close(65)


@pytest.mark.parametrize("down", [[1], [1, 2], {0, 1}, range(2), pd.Series([2])])
def test_a_plain_list_of_states_is_not_taken_for_a_mask(down):
    assert mr.from_matrix(Q, down=down).down == set(down)


def test_labels_keep_their_rows():
    model = mr.from_matrix(FRAME, ["one", "none", "both"], "none")
    assert (model.initial_state(), mr.mttf(model)) == ("one", close(60))
    assert mr.mttf(mr.from_matrix(FRAME, "abc", "c")) == close(65)
    assert mr.mttf(mr.from_matrix(pd.DataFrame(Q), [1, 2, 3], 3)) == close(65)
    assert mr.mttf(mr.from_matrix(Q, {"c": 2, "a": 0, "b": 1}, "c")) == close(65)
    renamed = pd.Series({"none": "c", "one": "b", "both": "a"})
    assert mr.mttf(mr.from_matrix(FRAME, renamed, "c")) == close(65)
    rows = [FRAME.iloc[0], FRAME.iloc[1][::-1], FRAME.iloc[2]]
    assert mr.mttf(mr.from_matrix(rows, down="none")) == close(65)


@pytest.mark.parametrize(
    ("chance", "step"), [(1e-5, 1), (1e-13, 1), (1e-18, 1), (1e-7, 24), (1e-5, 1 / 3600)]
)
def test_probabilities_less_the_identity_are_a_generator(chance, step):
    p = np.array([[1 - chance, chance], [0.1, 0.9]])
    assert mr.mttf(mr.from_matrix((p - np.eye(2)) / step, down=[1])) == close(step / chance)


def test_rounding_is_forgiven_and_fractions_are_kept():
    rounded = np.array([[-0.3, 0.1, 0.2], [1, -1, 0], [1, 0, -1]])
    for matrix in rounded, rounded.astype(np.float32):
        assert mr.mttf(mr.from_matrix(matrix, down=[1, 2])) == close(1 / 0.3, rel=1e-7)
    third = Fraction(1, 3)
    assert mr.mttf(mr.from_matrix([[-third, third], [1, -1]], down=[1]), exact=True) == 3


def test_distribution_has_every_state_in_the_order_of_the_rows():
    q = np.array([[-1, 0, 0, 1], [2, -2, 0, 0], [0, 0, 0, 0], [0, 0, 3, -3]])
    for start in 0, 1, 2, 3:
        found = mr.distribution(mr.from_matrix(q), 0.5, start).to_numpy()[0]
        np.testing.assert_allclose(found, expm(q * 0.5)[start], atol=1e-14)


def test_with_no_down_states_it_says_so():
    with pytest.warns(UserWarning, match="down= to from_matrix"):
        assert mr.mttf(mr.from_matrix(Q)) == math.inf


def test_every_tool_takes_it():
    assert PAIR.solve(exact=True).measures["unavailability"] == Fraction(1, 61)
    assert PAIR.solve("sor").measures["unavailability"] == close(1 / 61, rel=1e-8)
    assert mr.transient(PAIR, 1e3).unavailability.item() == close(1 / 61)
    assert mr.averages(PAIR, math.inf).failure_frequency.item() == close(1 / 61)
    assert mr.time_to_failure(PAIR, "one").mean() == close(60)
    assert mr.sweep(PAIR).unavailability.item() == close(1 / 61)
    assert mr.sensitivity(PAIR).empty
    assert len(mr.balance_equations(PAIR)) == 3
    assert "0.2 : (s'=1)" in mr.to_prism(PAIR)
    assert mr.diagram(PAIR).render("pdf").startswith(b"%PDF")
    run = mr.simulate(PAIR, horizon=20_000, seed=1)
    assert run.low["unavailability"] < 1 / 61 < run.high["unavailability"]
    assert mr.mttf(pickle.loads(pickle.dumps(PAIR))) == close(65)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([[[-1, 1, 0], [1, -1, 0]]], "not square.* row 0"),
        ([[[-1, 1], [0]]], "not square.* row 1"),
        ([[1, 2]], "not square.* row 0"),
        ([np.zeros((2, 3))], r"square.*\(2, 3\)"),
        ([sparse.csr_array((2, 3))], r"square.*\(2, 3\)"),
        ([FRAME[NAMES[:2]]], r"square.*\(3, 2\)"),
        ([[]], "square"),
        ([None], "square"),
        ([[[-1, 1], [-2, 2]]], "row 1 of Q has -2 in column 0.* negative"),
        ([[[-1, 1], [math.nan, 0]], "ab"], r"row 1 of Q \(state 'b'\) has nan"),
        ([[[-math.inf, math.inf], [0, 0]]], "row 0 of Q has -inf"),
        ([[["-1", "1"], ["0", "0"]]], "real numbers"),
        ([[[-1, 1], [None, 0]]], "real numbers"),
        ([[[-1j, 1j], [0, 0]]], "real numbers"),
        ([[[-1, 1], [2, -1.5]]], "row 1 of Q sums to 0.5.* diagonal"),
        ([[[-1e-20, 2e-20], [5, -5]]], "row 0 of Q sums to 1e-20"),
        ([[[0, 2], [3, 0]]], "row 0 of Q sums to 2.* diagonal"),
        ([np.transpose(Q)], "row 0 of Q sums to 0.8.* transposed"),
        ([[[0.9, 0.1], [0.5, 0.5]]], "row 0 of Q sums to 1.* probabilities"),
        ([[[0.9, 0.5], [0.1, 0.5]]], "probabilities"),
        ([pd.DataFrame(Q, NAMES, ["both", "one", "zero"])], "row 'none', but no column"),
        ([Q, "ab"], "2 names, but Q has 3 rows"),
        ([Q, "aba"], "'a' names 2 rows"),
        ([Q, [[0], [1], [2]]], "hashable"),
        ([Q, NAMES, ["nine"]], "down holds 'nine'"),
        ([Q, None, [False, False, True]], "down holds False.* not a mask"),
        ([Q, None, [0, 0, 1]], "list of states or a flag for each row"),
        ([Q, None, np.array([0.0, 1.0, 1.0])], "list of states or a flag"),
        ([Q, None, pd.Series([0, 0, 1])], "list of states or a flag"),
        ([Q, None, pd.Series({2: 1})], "list of states or a flag"),
        ([Q, None, [0, 0, 0, 1]], "list of states or a flag"),
        ([[[-1, 1], [1, -1]], None, (0, 1)], "list of states or a flag"),
        ([Q, [0, 2, (0, 2)], (0, 2)], "one state or several"),
        ([Q, NAMES, {"both": "up", "none": "down"}], "True or False"),
        ([Q, NAMES, {"nine": False}], "down holds 'nine'"),
        ([Q, NAMES, pd.Series([False, False, True])], "down holds 0"),
        ([Q, None, np.nonzero([0, 1, 1])], "not one of the states"),
        ([Q, None, True], "down holds True"),
        ([Q, set(NAMES)], "no order"),
        ([FRAME, ["one", "both", "zero"]], "by label.* by position"),
        ([pd.DataFrame(Q), [2, 1, 0]], "by label.* by position"),
    ],
)
def test_refusals(arguments, message):
    with pytest.raises(ValueError, match=message):
        mr.from_matrix(*arguments)


def test_a_fraction_with_more_digits_than_a_float_stays_whole():
    rate = Fraction(10**20 + 1, 3 * 10**20)
    assert mr.mttf(mr.from_matrix([[-rate, rate], [0, 0]], down=1), exact=True) == 1 / rate


def test_averages_of_a_matrix_with_no_down_states_warn():
    with pytest.warns(UserWarning, match="has no down states"):
        mr.averages(mr.from_matrix(Q), 1)
