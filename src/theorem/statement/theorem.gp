\\ Checks a theorem of permpoly about a family with one free coefficient a. Run it with: gp -q FILE
\\ 1. The function agrees with its rational map R at random points of a large field.
\\ 2. The given factors multiply to the curve of R.
\\ 3. Apart from the special values, R keeps its degree, and the factors stay absolutely irreducible.
\\ 4. The condition is right for every a in each field below Weil's bound.
\\ It does not repeat the classification of each special value in the larger fields.
default(debugmem, 0); default(parisizemax, 2^32);
[x, y, z, a] = ['x, 'y, 'z, 'a];
need(holds, what) = if (!holds, print("FAILED: ", what); quit(1));

integer(e) = if (type(e) == "t_INT", e, error("an exponent is no integer"));
\\ While `watched` is a list, it notes whether each divisor is a unit.
watched = 0;
power(u, e) = if (type(watched) == "t_LIST" && e < 0, listput(watched, u != 0)); if (integer(e) != 0 && u == 0, u, u^e);
inv(k, m) = lift(Mod(k, m)^-1);
Tr(u, from, to) = sum(i = 0, logint(from, to) - 1, u^(to^i));
is_square(u, size) = u == 0 || u^((size - 1) / 2) == 1;
roots(P, size) = if (poldegree(P) < 1, 0, poldegree(gcd(P, lift(Mod(x, P)^size) - x)));

ratio(c, value) = subst(c[1], 'a, value) * value^0 / subst(c[2], 'a, value);
specialised(list, value, point) = sum(i = 1, #list, ratio(list[i], value) * point^(i - 1));
modp(c) = Pol(c, 'a) * Mod(1, p);
\\ The lists of fractions as polynomials in v, all times one denominator.
cleared(lists, v) =
{
  my(common = modp(1));
  foreach(lists, list, foreach(list, c, common *= modp(c[2]) \ gcd(common, modp(c[2]))));
  [sum(i = 1, #list, modp(list[i][1]) * (common \ modp(list[i][2])) * v^(i - 1)) | list <- lists];
}
leading(P) = pollead(pollead(P, x), y);
onlyspecial(P, what) =
{
  need(P != 0, what);
  if (poldegree(P, 'a) > 0,
    foreach(factormod(lift(P), p)[, 1], f, need(#select(s -> s * Mod(1, p) == f, specials), what)));
}

\\ The point of the line that an element stands for.
place(chart, u, q) =
{
  if (chart == "Whole", u, chart == "Circle", power(u, q - 1), chart == "Norm", u^((q^K - 1) / (q - 1)),
    chart == "Trace", Tr(u, q^K, q), u - u^q);
}

checkmap(reduction, n) =
{
  my([chart, index, k, depth, A, B] = reduction[1..6], inner = maps[index][1], q = p^degree(n), g = ffgen(q^K, 'g));
  for (try = 1, 8,
    my(value = random(g)^((q^K - 1) / range(q)), u = random(g), point = place(chart, u, q)^(p^depth));
    my(image = place(chart, inner(u^k, value, q, n), q));
    need(image * specialised(B, value, point) == specialised(A, value, point), "the rational map"));
}

\\ The conditions on the constants at x0, for one value of a, times a factor that makes their minors polynomials.
minor(F, d, value, x0, terms, ispolynomial, weights, rows) =
{
  my(near = subst(subst(F, 'a, value) * x0^0, x, x0 + x), coefficients = [polcoef(near, j, y) | j <- [0..d]]);
  my(fibre = Polrev([polcoef(c, 0, x) | c <- coefficients], y));
  if (poldegree(fibre) < d || !issquarefree(fibre), return([]));
  my(cut = P -> if (type(P) == "t_POL" && variable(P) == x, P % x^terms, P));
  my(slope = 1 / Mod(fibre', fibre), branch = Mod(y, fibre) * x^0, partial, conditions = List());
  my(at = b -> my(s = 0); forstep (j = d, 0, -1, s = cut(s * b + coefficients[j + 1])); s);
  for (i = 1, terms - 1, branch -= polcoef(at(branch), i, x) * slope * x^i);
  partial = coefficients[d + 1];
  forstep (j = d - 1, 0, -1,
    for (i = if (ispolynomial, d - j, d + 1), terms - 1,
      listput(conditions, Vecrev(lift(Mod(polcoef(partial, i, x), fibre)), d)));
    partial = cut(partial * branch + coefficients[j + 1]));
  my(combined = [sum(i = 1, #conditions, w[i] * conditions[i]) | w <- weights]);
  my(resultant = polresultant(fibre / pollead(fibre), fibre', y) * pollead(fibre)^(d - 1));
  [matdet(Mat(concat(combined, rows)~)) * resultant^(2 * terms - 2) * pollead(fibre)];
}

checkrank(F, d, count, terms, ispolynomial) =
{
  my(m = max(2, logint(2^24, p) + 1), g = ffgen(p^m, 'g), x0 = random(g), N = 2 * terms - 3);
  my(bound = poldegree(F, 'a) * (d * (N + 1) + N * (d - 1) + 2 * d), points = Map());
  my(weights = vector(d - count, i, vector(d * terms, j, random(g))), rows = vector(count, i, vector(d, j, random(g))));
  while (#points <= bound,
    my(value = random(g), found = minor(F, d, value, x0, terms, ispolynomial, weights, rows));
    if (#found, mapput(points, value, found[1])));
  my(table = Mat(points), P = polinterpolate(table[, 1], table[, 2]), common = 0);
  for (i = 0, m - 1,
    common = gcd(common, Pol([polcoef((c * g^0).pol, i) | c <- Vec(P)], 'a) * Mod(1, p)));
  onlyspecial(common, "absolute irreducibility");
}

checkcurve(reduction) =
{
  my([A, B] = cleared(reduction[5..6], x), components = reduction[7], d = max(poldegree(A), poldegree(B)) - 1);
  if (d < 1, return);
  my(F = (A * subst(B, x, y) - subst(A, x, y) * B) \ (x - y), product = 1, count = 0);
  onlyspecial(polresultant(A, B, x), "the degree of the map");
  onlyspecial(fold(gcd, Vec(deriv(A, x) * B - A * deriv(B, x) + 0 * x)), "separability");
  foreach(components, part,
    my(m = Polrev(part[1] * Mod(1, p), z), entries = cleared(part[2], z), side = sqrtint(#entries));
    my(G = sum(i = 0, #entries - 1, entries[i + 1] * x^(i % side) * y^(i \ side)));
    onlyspecial(pollead(m, z), "the constants");
    foreach(part[2], entry, foreach(entry, c, onlyspecial(c[2] * Mod(1, p), "the factors")));
    product *= polresultant(m, G, z);
    count += poldegree(m, z));
  need(product != 0 && product * leading(F) == F * leading(product), "the product of the factors");
  checkrank(F, d, count, reduction[8], poldegree(B, x) < 1);
}

isinjective(key, count) =
{
  my(seen = Map());
  for (i = 0, count - 1, my(image = key(i)); if (mapisdefined(seen, image), return(0)); mapput(seen, image, 1));
  1;
}

\\ In a large field, f is evaluated at one element for each point of the line.
permutes(f, chart, q, g) =
{
  my(size = q^K);
  if (size <= 2^12 || chart == "Whole", return(isinjective(i -> f(if (i, g^i, 0 * g)), size)));
  my(origin = f(0 * g), sub = g^((size - 1) / (q - 1)), centred = u -> f(u) - origin);
  if (chart == "Circle" || chart == "Norm",
    my(points = if (chart == "Circle", q + 1, q - 1), one = centred(g^0));
    if (one == 0 || fforder(centred(g^points) / one) != (size - 1) / points, return(0));
    return(isinjective(i -> if (i, place(chart, centred(g^i), q), 0 * g), points + 1)));
  my(base = g, dimension = logint(size, p));
  while (place(chart, base, q) == 0, base *= g);
  my(kernel = [g^i - base * place(chart, g^i, q) / place(chart, base, q) | i <- [0..dimension - 1]]);
  matrank(Mat([Vecrev(centred(u).pol, dimension) | u <- kernel]~) * Mod(1, p)) == dimension - logint(q, p)
    && isinjective(i -> place(chart, f(if (i, base * sub^i, 0 * g)), q), q);
}

\\ The theorem says nothing of a member that has no value, or that divides by a function that is always 0.
isdefined(value, q, n, g) =
{
  my(units = 0, i = 0);
  until (units == vector(#units, j, 1) || i == q^K,
    watched = List();
    if (iferr(whole(if (i, g^i, 0 * g), value, q, n); 0, undefined, 1), watched = 0; return(0));
    units = vector(#watched, j, watched[j] || (i && units[j]));
    i++);
  watched = 0;
  units == vector(#units, j, 1);
}

\\ Conjugate values behave alike, so one of each is tried.
checkfield(n) =
{
  my(q = p^degree(n), g = ffprimroot(ffgen(q^K, 'g)), order = range(q), class = classes[n % #classes + 1], values = List());
  for (i = 0, order - 1,
    my(j = i * p % order);
    while (j > i, j = j * p % order);
    if (j == i, listput(values, g^(i * (q^K - 1) / order))));
  if (haszero, listput(values, 0 * g));
  foreach(values, value,
    if (isopen(value, q, n) || !isdefined(value, q, n, g), next);
    my(holds = 1);
    for (i = 1, #maps,
      my([inner, factors, exponents] = maps[i], chart = if (i <= #class[1], class[1][i], "Whole"));
      holds = holds && vecprod([c(g, value, q, n) | c <- factors]) != 0
        && !#select(e -> e == 0 || gcd(e, q^K - 1) > 1, exponents(q, n))
        && permutes(u -> inner(u, value, q, n), chart, q, g));
    need(holds == !!condition(value, q, n), Str("the condition at n = ", n, ", for a root of ", lift(minpoly(value)))));
}

verify() =
{
  my(checked = List());
  for (residue = 0, #classes - 1,
    my(n = residue + #classes);
    while (n < first || p^degree(n) < 2^40, n += #classes);
    foreach(classes[residue + 1][2], reduction,
      checkmap(reduction, n);
      if (!#select(other -> other == reduction[5..8], Vec(checked)), checkcurve(reduction); listput(checked, reduction[5..8]))));
  for (n = 1, first - 1, checkfield(n));
  print("verified");
}
