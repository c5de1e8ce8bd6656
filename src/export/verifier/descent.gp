\\ Down to F_Q. A value is a pair: its conjugates as rational functions of 'X, and its degree in each conjugate of x.
conjugates(c) = vector(index, i, (c * g^0)^(Q^(i - 1)));
rotated(v, j) = vector(index, i, v[(i + j - 1) % index + 1]);
is_level(w) = vecmin(w) == vecmax(w);
degree_of(R) = max(poldegree(top(R), 'X), poldegree(bottom(R), 'X));
constant_of(R) = polcoef(top(R), 0, 'X) / polcoef(bottom(R), 0, 'X) * g^0;
tuple_constant(c) = [conjugates(c), vector(index)];
tuple_sum(u, v) = need(is_level(u[2] - v[2]), "f is homogeneous"); [u[1] + v[1], u[2]];
tuple_product(u, v) = [vector(index, i, u[1][i] * v[1][i]), u[2] + v[2]];
\\ y^(r + (Q - 1)j) is y^r times the power j of y^Q / y. That must be a constant times a power of `root`, which has norm 1.
{split_power(R, e) =
    my(r = centered(e, Q - 1), j = (e - r) / (Q - 1), ratio = R[2] / R[1], n = degree_of(ratio));
    need(abs(r) < 2^16, "the exponents are small");
    if(R == rotated(R, 1), return([entry^r | entry <- R]));
    my(m = if(degree_of(ratio / root^n) == 0, n, -n), c = ratio / root^m);
    need(index == 2 && degree_of(c) == 0, "the exponents are small");
    my(cofactor = constant_of(c)^j * root^centered(m * j, Q + 1));
    [R[1]^r * cofactor, R[2]^r / cofactor];}
{tuple_power(u, e) =
    my(R = u[1], a = signed_digits(e, Q, index), is_small = vecmax(abs(a)) <= min(256, max(9, sqrtint(Q) \ 4)));
    if(e == 0, return(tuple_constant(1)));
    need(is_small || is_level(u[2]), "the exponents are small");
    my(weights = if(is_small, sum(j = 1, index, a[j] * rotated(u[2], 1 - j)), u[2]));
    if(R[1] == 0, return([R, weights]));
    if(is_level(u[2]) && degree_of(R[1]) == 0, return(tuple_constant(constant_of(R[1])^e)));
    if(!is_small || vecmin(a) < 0 || vecmax(a) == 0, special = concat(special, zeros(top(R[1]))));
    [if(is_small, vector(index, i, prod(j = 1, index, rotated(R, j - 1)[i]^a[j])), split_power(R, e)), weights];}
{tuple_value(steps, x) =
    my(leaf = (u, i) -> if(#u, fold(tuple_sum, [tuple_product(tuple_constant(t[2]), tuple_power(x, k * t[1])) | t <- u]), tuple_constant(0)));
    last(run(steps, leaf, tuple_sum, tuple_product, tuple_power));}

\\ A point t is the elements of norm t. As f is homogeneous, their conjugates may be taken as (t, 1, ..., 1).
{norm_pair(steps) =
    local(root = g^0);
    my(v = tuple_value(steps, [vector(index, i, 'X^(i == 1) * g^0), vector(index, i, i == 1)]), R = vecprod(v[1]));
    need(gcd(sum(i = 1, index, v[2][i] * Q^(i - 1)), (N - 1) / (Q - 1)) == 1, "f is one-to-one on the elements of one norm");
    need(evaluate(steps, 0 * g) == 0, "f fixes 0");
    [top(R), bottom(R)];}
{norm_at(steps, t) =
    if(t === oo, return(oo));
    my(z, factors = []);
    while(!#factors, z = random(g); if(z != 0, factors = zeros(vecprod(conjugates(z)) * 'X^index - t)));
    vecprod(conjugates(evaluate(steps, (factors[1] * z)^k)));}

\\ A point t is the x with Tr(alpha x) = t. Adding to x a u of the kernel must add a constant to f(x), which this gives for each u.
{drifts(steps, kernel) =
    my(still = 0 * kernel, pinned = a -> need(a[1] == still, "f is additive along the kernel"); [still]);
    my(leaf = (u, i) -> need(is_linearized(moving(u)), "f is additive along the kernel");
        if(#moving(u), [[evaluate([["terms", moving(u)]], x) | x <- kernel]], [still, evaluate([["terms", u]], g)]));
    my(times = (a, b) -> if(#a == 2, [a[2] * b[1]], #b == 2, [b[2] * a[1]], pinned(a); pinned(b)));
    my(power = (a, e) -> if(is_linearized([[e]]), [[c^e | c <- a[1]]], pinned(a)));
    last(run(steps, leaf, (a, b) -> [a[1] + b[1]], times, power))[1];}
trace_of(c) = vecsum(conjugates(c));
\\ With a change of variable, t is given by ratio(t) = root(y)^order. Both maps take the line to the roots of unity.
from_circle() = my(M = hint("ratio")); moebius_map([M[4], -M[2], -M[3], M[1]]);
{trace_pair(steps) =
    my(alpha = hint("alpha"), beta = hint("beta"), w = hint("w"), order = hint("order"), t = 'X * g^0);
    need(trace_of(alpha * w) == 1 && beta != 0 && k == 1, "the traces are onto");
    my(moves = drifts(steps, [g^j - trace_of(alpha * g^j) * w | j <- [0..g.f - 1]]));
    need(rank(moves) == g.f - g.f / index && !#[c | c <- moves, trace_of(beta * c) != 0], "f takes kernel onto kernel");
    local(root = g^0);
    if(order,
        my(M = moebius_map(hint("root")), back = from_circle());
        need(is_onto_circle(M) && is_onto_circle(hint("ratio")) && order > 0 && order < 2^16 && gcd(order, Q + 1) == 1, "the change of variable permutes the line");
        root = (M[1] * t + M[2]) / (M[3] * t + M[4]);
        t = (back[1] * root^order + back[2]) / (back[3] * root^order + back[4]);
        special = concat(special, zeros(bottom(t))));
    my(R = vecsum(tuple_product(tuple_constant(beta), tuple_value(steps, [conjugates(w) * t, vector(index)]))[1]));
    [top(R), bottom(R)];}
{trace_at(steps, y) =
    my(t = if(hint("order"), moebius_at(from_circle(), moebius_at(hint("root"), y)^hint("order")), y));
    if(t === oo, oo, trace_of(hint("beta") * evaluate(steps, hint("w") * t)));}
