\\ The direct checker in PARI/GP. `terms` lists [exponent, coefficients]; lists are constant first.
\\ Prints the verdict ("prefix" if there is none) and the nanoseconds a point.
check(p, modulus, z, terms, most) =
{
  my(g = ffgen(Mod(1, p) * Polrev(modulus), 'g), q = p^((#modulus - 1) / 2));
  my(element = v -> subst(Polrev(v), 'x, g) + 0 * g, count = min(most, q + 1));
  my(values = [element(t[2]) | t <- terms], ratios = [element(z)^t[1] | t <- terms]);
  my(bars = [a^q | a <- values], barRatios = [b^q | b <- ratios], images = vector(count));
  my(start = getwalltime());
  for (i = 1, count,
    my(value = vecsum(values));
    images[i] = if (value, vecsum(bars) / value, 0 * g);
    for (j = 1, #terms, values[j] *= ratios[j]; bars[j] *= barRatios[j]));
  my(time = 1e6 * (getwalltime() - start) / count);
  my(distinct = #Set([a | a <- images, a]) == count);
  printf("%s %.2f\n", if (count <= q, "prefix", distinct, "yes", "no"), time);
}
