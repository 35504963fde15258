from functools import partial

NAMES = "N mu beta alpha gamma delta lam"


def field(p, state):
    S, E, I, Q, R, C = state
    new = p.beta * S * I * p.N
    return [
        p.mu * p.N - new - (p.alpha + p.mu) * S,
        new - (p.gamma + p.mu) * E,
        p.gamma * E - (p.delta + p.mu) * I,
        p.delta * I - (p.lam + p.mu) * Q,
        p.lam * Q - p.mu * R,
        p.alpha * S - p.mu * C,
    ]


def r0_squared(p):
    exits = (p.alpha + p.mu) * (p.gamma + p.mu) * (p.delta + p.mu)
    return p.N**2 * p.gamma * p.beta * p.mu / exits


def above(p):
    return r0_squared(p) > 1


def below(p):
    return r0_squared(p) < 1


def free(p):
    return [p.mu * p.N / (p.alpha + p.mu), 0, 0, 0, 0, p.alpha * p.N / (p.alpha + p.mu)]


def endemic(p):
    S = (p.gamma + p.mu) * (p.delta + p.mu) / (p.gamma * p.beta * p.N)
    I = (p.alpha + p.mu) * (r0_squared(p) - 1) / (p.beta * p.N)
    Q = p.delta * I / (p.lam + p.mu)
    return [S, (p.delta + p.mu) * I / p.gamma, I, Q, p.lam * Q / p.mu, p.alpha * S / p.mu]


def weights(p):
    return [1, 1, (p.gamma + p.mu) / p.gamma]


def next_generation(exact, p):
    """The paper's split: everything off the diagonal is in F."""
    J = exact.jacobian(partial(field, p), free(p))
    return [[0 if i == j else -J[i][j] / J[j][j] for j in (1, 2, 3)] for i in (1, 2, 3)]


def test_prop_2_1_1(exact):
    for p in exact.draws(NAMES):
        state = exact.state(6)
        assert sum(field(p, state)) == p.mu * (p.N - sum(state))
        for empty in range(6):
            assert field(p, [x * (i != empty) for i, x in enumerate(state)])[empty] >= 0


def test_prop_2_1_2(exact):
    for p in exact.draws(NAMES):
        state = exact.state(6)
        assert sum(field(p, [x * p.N / sum(state) for x in state])) == 0
        excess = sum(state) - p.N
        assert excess * sum(field(p, state)) == -p.mu * excess**2


def test_thm_3_1(exact):
    for p in exact.draws(NAMES):
        radius_squared = -exact.characteristic(next_generation(exact, p))[2]
        assert exact.is_stable(exact.jacobian(partial(field, p), free(p))) == (radius_squared < 1)


def test_ngm(exact):
    for p in exact.draws(NAMES):
        assert next_generation(exact, p)[1][0] == p.gamma / (p.gamma + p.mu)


def test_thm_3_2(exact):
    for p in exact.draws(NAMES):
        assert exact.characteristic(next_generation(exact, p)) == [1, 0, -r0_squared(p), 0]


def test_thm_4_1_1(exact):
    for p in exact.draws(NAMES, when=below):
        assert exact.is_stable(exact.jacobian(partial(field, p), free(p)))


def test_thm_4_1_2(exact):
    for p in exact.draws(NAMES, when=above):
        assert exact.has_positive_eigenvalue(exact.jacobian(partial(field, p), free(p)))
        p.beta /= r0_squared(p)
        assert exact.volterra_rate(partial(field, p), exact.state(6), free(p), weights(p)) <= 0


def test_endemic(exact):
    for p in exact.draws(NAMES, when=above):
        assert field(p, endemic(p)) == [0] * 6
        assert min(endemic(p)) > 0


def test_hurwitz_line(exact):
    for p in exact.draws(NAMES, when=above):
        J = exact.jacobian(partial(field, p), endemic(p))
        _, a1, a2, a3 = exact.characteristic([row[:3] for row in J[:3]])
        exits, r = p.delta + p.gamma + 2 * p.mu, r0_squared(p)
        bracket = a1 * exits * r - (p.delta + p.mu) * (p.gamma + p.mu) * (r - 1)
        assert a1 * a2 - a3 == (p.alpha + p.mu) * bracket


def test_thm_4_2(exact):
    for p in exact.draws(NAMES, when=above):
        assert exact.is_stable(exact.jacobian(partial(field, p), endemic(p)))


def test_lemma_5_1(exact):
    for p in exact.draws(NAMES):
        excess = exact.random.choice([0, exact.positive()])
        state = [free(p)[0] + excess, *exact.state(5)]
        assert field(p, state)[0] <= -(p.alpha + p.mu) * excess


def test_thm_5_1(exact):
    for p in exact.draws(NAMES, when=below):
        assert exact.volterra_rate(partial(field, p), exact.state(6), free(p), weights(p)) < 0


def test_lyapunov_line(exact):
    for p in exact.draws(NAMES, when=above):
        state = exact.state(6)
        S, _, I, *_ = endemic(p)
        outflow = weights(p)[2] * (p.delta + p.mu) * state[2]
        assert outflow == p.beta * S * I * p.N * state[2] / I


def test_abstract(exact):
    for p in exact.draws(NAMES):
        limit = endemic(p) if above(p) else free(p)
        assert field(p, limit) == [0] * 6
        assert (limit[2] > 0) == above(p)
        assert exact.volterra_rate(partial(field, p), exact.state(6), limit, weights(p)) < 0


def test_thm_5_2(exact):
    for p in exact.draws(NAMES, when=above):
        assert exact.volterra_rate(partial(field, p), exact.state(6), endemic(p), weights(p)) < 0
