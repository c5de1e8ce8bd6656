\\ Prints the job that checker.cpp reads, for the field and `terms` of `permpoly check --emit pari`.
coefficients(a, count) = Vecrev(a.pol, count);
show(list) = print(strjoin(list, " "));

prepare(most) =
{
  my(p = g.p, k = g.f, n = k / 2, q = p^n, z = g);
  while (!z || fforder(z^(q - 1), q + 1) != q + 1, z = random(g));
  show([p, k, #terms, most]); show(Vecrev(g.mod)); show(coefficients(z, k));
  foreach (terms, t, show(concat([t[1]], coefficients(t[2], k))));

  \\ F_q gets a modulus with few terms, as a good user would choose.
  my(modulus = 'x + 1);
  if (n > 1, forvec (c = vector(min(n, 9), i, [0, min(p - 1, 2)]),
    my(try = 'x^n + Pol(c));
    if (polisirreducible(Mod(1, p) * try) && (modulus == 'x + 1 || #select(a -> a, Vec(try)) < #select(a -> a, Vec(modulus))), modulus = try)));
  if (n > 1 && modulus == 'x + 1, modulus = lift(ffinit(p, n)));
  my(down = ffinvmap(ffembed(ffgen(Mod(1, p) * modulus, 's), g)), small = a -> coefficients(ffmap(down, a), n));
  my(pair = a -> my(v = (a - a^q) / (g - g^q)); concat(small(a - v * g), small(v)));
  show(Vecrev(modulus));
  for (lane = 0, 1, foreach (terms, t,
    my(step = z^(t[1] * (1 - q)), first = t[2] * z^(t[1] * lane));
    show(concat([small(step + step^q), pair(first), pair(first * step)]))));
}
