from functools import partial

NAMES = "N mu gamma beta alpha r1 r2 delta"


def exits(p):
    return p.r1 + p.r2 + p.delta + p.mu, p.alpha + p.beta + p.mu


def field(p, state):
    S, E, I, Q, R = state
    b, c = exits(p)
    new = p.gamma * S * I / p.N
    return [
        p.mu * (p.N - S) - new,
        new - c * E,
        p.beta * E - b * I,
        p.alpha * E - b * Q,
        (b - p.mu) * (I + Q) - p.mu * R,
    ]


def r0_squared(p):
    b, c = exits(p)
    return p.gamma * p.beta / (b * c)


def above(p):
    return r0_squared(p) > 1


def free(p):
    return [p.N, 0, 0, 0, 0]


def endemic(p):
    b, c = exits(p)
    S = p.N * b * c / (p.gamma * p.beta)
    E = p.mu * p.N / c - p.mu * p.N * b / (p.gamma * p.beta)
    I = p.beta * p.mu * p.N / (b * c) - p.mu * p.N / p.gamma
    Q = p.alpha * p.mu * p.N / (b * c) - p.alpha * p.mu * p.N / (p.gamma * p.beta)
    return [S, E, I, Q, p.N - S - E - I - Q]


def test_equilibria(exact):
    for p in exact.draws(NAMES):
        assert field(p, free(p)) == field(p, endemic(p)) == [0] * 5


def test_r_bar(exact):
    for p in exact.draws(NAMES):
        b, c = exits(p)
        bracket = (p.beta + p.alpha) / (b * c) - 1 / p.gamma - p.alpha / (p.beta * p.gamma)
        assert endemic(p)[4] == (b - p.mu) * p.N * bracket


def test_endemic_tuple(exact):
    for p in exact.draws(NAMES):
        assert all(x > 0 for x in endemic(p)) == above(p)


def test_lemma_2_1(exact):
    for p in exact.draws(NAMES):
        J = exact.jacobian(partial(field, p), free(p))
        G = [[0, -J[1][2] / J[2][2]], [-J[2][1] / J[1][1], 0]]
        assert exact.characteristic(G) == [1, 0, -r0_squared(p)]


def test_eq_3_1(exact):
    for p in exact.draws(NAMES):
        b, c = exits(p)
        J = exact.jacobian(partial(field, p), free(p))
        swapped = [J[row][1:4] for row in (1, 3, 2)]
        cubic = [1, c, -p.alpha * p.gamma - b * b, p.beta * p.gamma * b - b * b * c]
        assert exact.characteristic(swapped) == cubic


def test_thm_2_2(exact):
    for p in exact.draws(NAMES):
        J = exact.jacobian(partial(field, p), free(p))
        assert exact.is_stable(J) == (r0_squared(p) < 1)
        assert exact.has_positive_eigenvalue(J) == above(p)


def test_thm_2_3(exact):
    for p in exact.draws(NAMES, when=above):
        assert exact.is_stable(exact.jacobian(partial(field, p), endemic(p)))


def test_thm_2_3__the_swap_alone_gives_a_positive_eigenvalue(exact):
    for p in exact.draws(NAMES, when=above):
        J = exact.jacobian(partial(field, p), endemic(p))
        assert exact.has_positive_eigenvalue([J[row] for row in (0, 1, 3, 2, 4)])


def test_thm_2_4(exact):
    for p in exact.draws(NAMES, when=lambda p: not above(p)):
        weights = [1, 1, exits(p)[1] / p.beta]
        assert exact.volterra_rate(partial(field, p), exact.state(5), free(p), weights) < 0


def test_thm_2_5(exact):
    for p in exact.draws(NAMES, when=above):
        weights = [1, 1, exits(p)[1] / p.beta]
        assert exact.volterra_rate(partial(field, p), exact.state(5), endemic(p), weights) < 0


def test_thm_2_5__the_printed_function_falls_in_the_wedge(exact):
    for p in exact.draws(NAMES, when=above):
        s, r, q, i, e = sorted(exact.random.sample(range(1, 100), 5))
        state = [x * k / 100 for x, k in zip(endemic(p), (s, e, i, q, r), strict=True)]
        assert exact.volterra_rate(partial(field, p), state, endemic(p), [1] * 5) < 0


def test_abstract(exact):
    for p in exact.draws(NAMES, when=above):
        state = endemic(p)
        assert state[2] > 0
        assert field(p, state) == [0] * 5


def test_conclusion(exact):
    for p in exact.draws(NAMES):
        before = r0_squared(p)
        p.alpha += exact.positive()
        assert r0_squared(p) < before
