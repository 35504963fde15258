import pytest
import sympy as sp

import epiproof as ep

MODEL = ep.load_model("sayari")
sigma, theta = MODEL.symbols("sigma theta")
SHARE = 1 - sigma + sigma * theta


@pytest.mark.parametrize(
    "answer",
    [
        1 - sigma * (1 - theta),
        "1 - σ (1 - θ)",
        1.0 + sp.Symbol("sigma") * (sp.Symbol("theta") - 1),
        sp.log(sp.exp(SHARE)),
    ],
)
def test_any_equivalent_form_is_right(answer):
    assert ep.check_answer(answer, SHARE, model=MODEL)


def test_a_wrong_answer_gets_an_admissible_point_where_it_differs():
    check = ep.check_answer(1 - sigma, SHARE, model=MODEL)
    assert check.status == "wrong"
    assert check.point[sigma] < 1 and check.point[theta] <= 1
    assert check.yours == (1 - sigma).subs(check.point) != SHARE.subs(check.point)


def test_python_fractions_and_lists_are_read():
    assert ep.check_answer([1 / 3, 0.25], [sp.Rational(1, 3), sp.Rational(1, 4)])
    assert ep.check_answer([1, 2], [1, 3]).place == 2


def test_no_answer_is_not_right():
    assert not ep.check_answer(..., SHARE)


def test_text_is_never_evaluated():
    with pytest.raises(ep.EpiproofError):
        ep.check_answer("print('hello')", SHARE, model=MODEL)
