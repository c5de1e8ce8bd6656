\\ The verifier. It takes the field from g. A function is a list of steps, the last of which is its value.
\\ A step is a polynomial in x as [exponent, coefficient] pairs, or the sum, product or power of earlier steps,
\\ or the Dickson polynomial or Redei function of some degree at two of them.
{run(steps, leaf, plus, times, power, by_name = 0) =
    my(v = vector(#steps), earlier = (j, i) -> need(j >= 1 && j < i, "each step uses earlier ones"));
    my(natural = e -> need(type(e) == "t_INT" && e >= 0, "exponents are natural numbers"));
    for(i = 1, #steps,
        my(s = steps[i]);
        v[i] = if(s[1] == "terms", foreach(s[2], t, natural(t[1])); leaf(s[2], i),
            s[1] == "sum", earlier(s[2], i); earlier(s[3], i); plus(v[s[2]], v[s[3]]),
            s[1] == "product", earlier(s[2], i); earlier(s[3], i); times(v[s[2]], v[s[3]]),
            s[1] == "power", earlier(s[2], i); natural(s[3]); power(v[s[2]], s[3]),
            by_name && (s[1] == "dickson" || s[1] == "redei"),
                earlier(s[2], i); earlier(s[3], i); natural(s[4]); by_name(s[1], v[s[2]], v[s[3]], s[4]),
            need(0, "each step is known")));
    v;}
last(v) = v[#v];
{value_by_name(name, y, a, n) =
    my(w = lift(if(name == "dickson", Mod('X * g^0, 'X^2 * g^0 - y * 'X + a), Mod('X * g^0 + y, 'X^2 * g^0 - a))^n));
    my(A = polcoef(w, 0, 'X) * g^0, B = polcoef(w, 1, 'X) * g^0);
    if(name == "dickson", 2 * A + B * y, B == 0, B, A / B);}
{evaluate(steps, x) =
    my(leaf = (u, i) -> vecsum([t[2] * x^t[1] | t <- u]) * g^0);
    last(run(steps, leaf, (a, b) -> a + b, (a, b) -> a * b, (a, e) -> a^e, value_by_name));}
rank(elements) = if(#elements, matrank(Mat([Colrev((c * g^0).pol, g.f) | c <- elements]) * Mod(1, p)), 0);
is_linearized(u) = !#[t | t <- u, t[1] < 1 || t[1] != p^valuation(t[1], p)];
centered(e, m) = my(r = e % m); if(2 * r > m, r - m, r);
\\ The digits in base s of an exponent, each the least in size.
{signed_digits(e, s, count) =
    my(rest = centered(e, N - 1));
    vector(count, i, my(digit = if(i < count, centered(rest, s), rest)); rest = (rest - digit) / s; digit);}

\\ Polynomials as functions on the field: sorted pairs. A negative exponent names a value that is not multiplied out.
reduced(e) = if(e > 0, (e - 1) % (N - 1) + 1, e);
{collect(pairs) =
    my(sums = Map(), c);
    foreach(pairs, t, mapput(sums, reduced(t[1]), t[2] * g^0 + if(mapisdefined(sums, reduced(t[1]), &c), c, 0)));
    [[e, mapget(sums, e)] | e <- Set(Vec(sums)), mapget(sums, e) != 0];}
added(u, v) = collect(concat(u, v));
scaled(c, u) = collect([[t[1], c * t[2]] | t <- u]);
dense(u) = my(v = vector(last(u)[1] + 1, i, 0 * g)); foreach(u, t, v[t[1] + 1] = t[2]); Polrev(v, 'X);
sparse(P) = collect([[e, polcoef(P, e, 'X)] | e <- [0..max(poldegree(P, 'X), 0)]]);
is_crowded(u) = #u > 16 && u[1][1] >= 0 && last(u)[1] < 16 * #u;
{multiplied(u, v) =
    if(is_crowded(u) && is_crowded(v), sparse(dense(u) * dense(v)), collect([[s[1] + t[1], s[2] * t[2]] | s <- u; t <- v]));}
termwise(u, e) = collect([[t[1] * e, t[2]^e] | t <- u]);
{raised(u, e) =
    my(w = [[0, g^0]]);
    if(e > 0 && #u <= 1, return(termwise(u, e)));
    foreach(digits(reduced(e), p), digit,
        my(small = [[0, g^0]]);
        foreach(binary(digit), bit, small = multiplied(small, small); if(bit, small = multiplied(small, u)));
        w = multiplied(termwise(w, p), small));
    w;}
\\ A pair stands for A + BT, where T^2 = sT - m.
{quadratic_power(x, s, m, n) =
    my(times = (a, b) -> my(square = multiplied(a[2], b[2]));
        [added(multiplied(a[1], b[1]), scaled(-1, multiplied(m, square))),
         added(added(multiplied(a[1], b[2]), multiplied(a[2], b[1])), multiplied(s, square))]);
    my(one = [[[0, g^0]], []], w = one);
    my(small = (a, e) -> my(b = one); foreach(binary(e), bit, b = times(b, b); if(bit, b = times(b, a))); b);
    my(image = if(n < p, one, small([[], one[1]], p)));
    foreach(digits(n, p), digit,
        my(B = termwise(w[2], p));
        w = times([added(termwise(w[1], p), multiplied(B, image[1])), multiplied(B, image[2])], small(x, digit)));
    w;}
dickson(y, a, n) = my(w = quadratic_power([[], [[0, g^0]]], y, a, n)); added(scaled(2, w[1]), multiplied(w[2], y));
redei(y, a, n) = my(w = quadratic_power([y, [[0, g^0]]], [], scaled(-1, a), n)); multiplied(w[1], raised(w[2], 2 * N - 3));
{expanded(steps, x) =
    my(leaf = (u, i) -> collect(concat(concat([[]], [multiplied([[0, t[2]]], raised(x, t[1])) | t <- u]))));
    last(run(steps, leaf, added, multiplied, raised, (name, y, a, n) -> if(name == "dickson", dickson(y, a, n), redei(y, a, n))));}
named(key) = my(e); if(!mapisdefined(names, key, &e), e = -1 - #names; mapput(names, key, e)); [[e, g^0]];
is_plain(u) = !#u || u[1][1] >= 0;
moving(u) = [t | t <- u, t[1] != 0];
{lazy_product(u, v) =
    my(is_short = !#moving(u) || !#moving(v) || (is_plain(u) && is_plain(v) && min(#u, #v) == 1));
    if(is_short, multiplied(u, v), named(["product", u, v]));}
lazy_power(u, e) = if(reduced(e) == 1, u, e == 0 || (is_plain(u) && #u <= 1), raised(u, e), named(["power", u, reduced(e)]));
lazy_values(steps, leaf) = run(steps, leaf, added, lazy_product, lazy_power, (name, y, a, n) -> named([name, y, a, n]));

\\ A polynomial must be what the parts multiply out to. Otherwise each part in turn becomes the variable: a step
\\ that is a times the part plus b becomes ax + b, any other use of the old variable becomes an unknown of its
\\ own, and in the end f must be x.
{verify_parts(steps, parts) =
    my(x = [[1, g^0]], is_unknown = vector(#steps));
    if(#parts == 1 && parts[1][1] === steps, return);
    if(#steps == 1,
        foreach(parts, part, x = expanded(part[1], x));
        return(need(x == expanded(steps, [[1, g^0]]), "the parts compose to f")));
    local(names = Map());
    \\ A first part x^r that permutes is undone in the exponents.
    my(first = parts[1][1], u = if(#first == 1 && first[1][1] == "terms", collect(first[1][2]), []));
    if(#u == 1 && u[1][1] > 1 && u[1][2] == 1 && gcd(u[1][1], N - 1) == 1,
        my(k = lift(1 / Mod(u[1][1], N - 1)) + N - 1);
        steps = [if(s[1] == "terms", ["terms", [[reduced(t[1] * k), t[2]] | t <- s[2]]], s) | s <- steps];
        parts = parts[^1]);
    foreach(parts, part,
        my(inner = last(lazy_values(part[1], (u, i) -> collect(u))));
        my(v = lazy_values(steps, (u, i) -> if(is_unknown[i], named(i), collect(u))));
        need(#moving(inner), "no part is constant");
        for(i = 1, #steps,
            my(a = if(#moving(v[i]), moving(v[i])[1][2] / moving(inner)[1][2], 0 * g));
            my(b = added(v[i], multiplied([[0, -a]], inner)));
            is_unknown[i] = #moving(b) > 0;
            if(!is_unknown[i], steps[i] = ["terms", concat(b, [[1, a]])])));
    need(last(lazy_values(steps, (u, i) -> if(is_unknown[i], named(i), collect(u)))) == x, "the parts compose to f");}

\\ L(x^r) + c with L additive permutes if r is a unit and L has no kernel. Gives 0 for any other shape.
{verify_additive(steps) =
    my(u = moving(expanded(steps, [[1, g^0]])));
    if(!#u || gcd(u[1][1], N - 1) != 1, return(0));
    my(inverse = bezout(u[1][1], N - 1)[1] % (N - 1) + N - 1, L = collect([[t[1] * inverse, t[2]] | t <- u]));
    if(!is_linearized(L), return(0));
    need(#L == 1 || rank([evaluate([["terms", L]], g^(j - 1)) | j <- [1..g.f]]) == g.f, "an additive part has no kernel");
    1;}
