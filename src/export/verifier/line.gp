\\ A part as a map of the line over F_Q. A value is a pair: a rational function of 'X, and its weight.
bar(P) = if(type(P) == "t_POL", apply(c -> (c * g^0)^Q, P), (P * g^0)^Q);
top(R) = if(type(R) == "t_RFRAC", numerator(R), R) * g^0;
bottom(R) = if(type(R) == "t_RFRAC", denominator(R), 1) * g^0;
zeros(P) = if(poldegree(P, 'X) < 1, [], select(y -> y^Q == y, apply(y -> y * g^0, Vec(polrootsmod(P)))));
{raise(R, e) =
    if(R == 0, return(if(e == 0, g^0, 0 * g)));
    my(c = centered(e, N - 1), b = if(circle, (2 * c + Q) \ (2 * Q), 0), a = c - b * Q);
    need(abs(a) + abs(b) < 2^16, "the exponents are small");
    if(min(a, b) < 0 || a + b == 0, special = concat(special, zeros(top(R))));
    R^a * if(b, (bar(top(R)) / bar(bottom(R)))^b, g^0);}
weight(w) = if(circle, w % (Q - 1), 0);
line_sum(u, v) = need(u[2] == v[2], "f is homogeneous"); [u[1] + v[1], u[2]];
line_product(u, v) = [u[1] * v[1], weight(u[2] + v[2])];
line_power(u, e) = [raise(u[1], e), weight(u[2] * e)];
{line_terms(u, i) =
    my(z = 'X * g^0 + circle * g, values = [[t[2] * raise(z, k * t[1] + offset), weight(t[1])] | t <- u]);
    if(#values, fold(line_sum, values), [0 * g, 0]);}
coordinates(w) = [g * bar(w) - bar(g) * w, w - bar(w)];
point(pair) = if(pair[2] == 0, oo, pair[1] / pair[2] * g^0);
\\ A Moebius map is [a, b, c, d], for (ax + b)/(cx + d). Three points decide where it takes the line.
moebius_map(M) = need(#M == 4 && M[1] * M[4] != M[2] * M[3], "a Moebius map is invertible"); M * g^0;
moebius_at(M, x) = point(if(x === oo, [M[1], M[3]], [M[1] * x + M[2], M[3] * x + M[4]]));
images(M) = [moebius_at(M, x) | x <- [0 * g, g^0, oo]];
keeps_line(M) = !#[x | x <- images(M), !(x === oo) && x^Q != x];
is_onto_circle(M) = !#[x | x <- images(M), x === oo || x^(Q + 1) != 1];
{f_at(steps, y) =
    if(chart == "norm", return(norm_at(steps, y)));
    if(chart == "trace", return(trace_at(steps, y)));
    if(!circle, return(if(y === oo, oo, evaluate(steps, y^k))));
    my(value = evaluate(steps, if(y === oo, g^0, y + g)^k));
    need(value != 0, "f has no second root");
    point(coordinates(value));}

\\ The numerator and the denominator of f on the line, away from the points that this adds to `special`.
{line_pair(steps) =
    if(chart == "norm", return(norm_pair(steps)));
    if(chart == "trace", return(trace_pair(steps)));
    need(offset == 0 || (circle && #steps == 1 && offset % (Q + 1) == 0), "the offset is a norm");
    my(v = last(run(steps, line_terms, line_sum, line_product, line_power)));
    if(!circle, return([top(v[1]), bottom(v[1])]));
    need(Q > 2 && gcd(v[2], Q - 1) == 1, "gcd(r, q - 1) = 1");
    special = concat(special, zeros(top(v[1])));
    coordinates(top(v[1]) * bar(bottom(v[1])));}
{verify_special(steps, R_at) =
    my(points = concat(Set(special), [oo]));
    need(Set([Str(f_at(steps, y)) | y <- points]) == Set([Str(R_at(y)) | y <- points]), "the special points are permuted");}

{verify_line(steps, verify_map) =
    local(chart = hint("chart"), index = hint("index"), k = hint("k"), offset = hint("offset"), depth = hint("depth"));
    local(circle = chart == "circle");
    need(if(chart == "field", index == 1, circle, index == 2, index > 0 && (chart == "norm" || chart == "trace")), "the chart is known");
    need(g.f % index == 0, "the line lies in the field");
    local(Q = p^(g.f / index), special = if(circle, [], [0 * g]));
    need(k > 0 && gcd(k, if(circle, Q + 1, N - 1)) == 1, "k is a unit");
    need(depth >= 0, "the exponents are small");
    if(hint("expanded"),
        my(u = expanded(steps, [[1, g^0]]));
        steps = [["terms", if(circle || chart == "norm", moving(u), u)]]);
    verify_map(steps);
    1;}
