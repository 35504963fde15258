import pytest

from tools.prose_numbers import unsupported, values_in

PAGE = values_in(r"0.321719, 1000, 8.0115e-6, $-5.309 \times 10^{-5}$, \frac{7}{160}, 10^{-746.6}")


@pytest.mark.parametrize(
    "prose",
    [
        "It is 0.32, or 0.3217, or 32%, or 32.2 per cent.",
        "With 1,000 people, or $1{,}000$.",
        r"About $8.0 \times 10^{-6}$, and $-5.3\cdot10^{-5}$.",
        "Exactly 0.04375.",
        "A trough of $10^{-747}$.",
        "Theorems 2.2 and 2.3, Lemma 4.1(2) and (3.1), in 2021, over 57 years.",
        "See [this](edet.md#theorem-225).",
        "A. Name, *A Journal* 21(3), 2021, 326–336.",
    ],
)
def test_rounded_values_and_locators_pass(prose):
    assert list(unsupported(prose, PAGE)) == []


@pytest.mark.parametrize(
    ("prose", "number"),
    [
        ("It is 0.33.", "0.33"),
        ("It is 0.3210.", "0.3210"),
        ("It is 33.2%.", "33.2"),
        ("With 1,001 people.", "1001"),
        (r"About $8 \times 10^{-7}$.", r"8 \times 10^{-7}"),
        ("Theorem 2.2 gives 2.2.", "2.2"),
        ("So $f(1.5) = 0$.", "1.5"),
    ],
)
def test_any_other_number_is_reported(prose, number):
    assert list(unsupported(prose, PAGE)) == [number]
