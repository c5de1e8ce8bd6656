\\ Counts the a, b != 0 for which X(1 + aX^(q(q-1)) + bX^(2(q-1))) permutes F_{q^2}, q = 2^n, and
\\ leaves each candidate at its first repeat. Only the first `rows` values of a are tried.
\\ Prints the count and the nanoseconds a candidate.
search(n, rows) =
{
  my(q = 2^n, g = ffprimroot(ffgen(q^2, 'g)), units = powers(g, q^2 - 2));
  my(mu = powers(g^(q - 1), q), squares = [x^2 | x <- mu], found = 0, start = getwalltime());
  for (i = 1, rows,
    my(fixed = [1 + units[i] / x | x <- mu]);
    foreach (units, b,
      my(seen = Map(), good = 1);
      for (k = 1, q + 1,
        my(h = fixed[k] + b * squares[k]);
        if (!h, good = 0; break);
        my(image = mu[k] * h^(q - 1));
        if (mapisdefined(seen, image), good = 0; break);
        mapput(seen, image, 1));
      found += good));
  printf("%d %.2f\n", found, 1e6 * (getwalltime() - start) / (rows * #units));
}
