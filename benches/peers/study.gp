\\ What a user would write for the cycles of a permutation, and for an inverse. Each prints its
\\ answer and its seconds.

code(y) = fromdigits(Vec(y.pol), 2);
seconds(start) = (getabstime() - start) / 1e3;

\\ The number of cycles of X + 1/(X^2 + X + g^9) on GF(2^24), with the Conway polynomial.
cycles() = {
  my(g = ffgen(Mod(1, 2) * Pol(digits(0x101e6a9, 2)), 'g), b = g^9, first = g^0, x, y, key, lengths = List());
  my(seen = vectorsmall(2^24), start = getabstime());
  for(i = 0, 2^24 - 1,
    x = if(i, first *= g, 0 * g);
    my(len = 0);
    while(!seen[key = code(x) + 1],
      seen[key] = 1;
      len++;
      y = x^2 + x + b;
      x += if(y, 1 / y, y));
    if(len, listput(lengths, len)));
  printf("%d %.3f\n", #lengths, seconds(start));
};

\\ The inverse of X(1 + X + X^3)^9 on GF(2^16), which has no closed form here. Its coefficient of X^k is the sum of the x / f(x)^k.
field() = ffgen(Mod(1, 2) * Pol(digits(0x1002d, 2)), 'g);
permutation(x) = x * (1 + x + x^3)^9;

\\ By that sum. It finds the first `count` coefficients, and scales its time to all of them.
inverse_by_sums(count) = {
  my(n = 2^16 - 1, terms = powers(field(), n - 1), ratios = apply(x -> 1 / permutation(x), terms));
  my(found = 0, start = getabstime());
  for(k = 1, count,
    terms = vector(n, i, terms[i] * ratios[i]);
    found += vecsum(terms) != 0);
  printf("%d %.3f\n", found, seconds(start) * n / count);
};

\\ As an expert would: Bluestein's transform, which is one product of polynomials.
inverse_by_transform() = {
  my(n = 2^16 - 1, start = getabstime(), xs = powers(field(), n - 1), logs = vectorsmall(n), values = vector(n));
  for(i = 1, n, logs[code(xs[i])] = i);
  for(i = 1, n, values[logs[code(permutation(xs[i]))]] = xs[i]);
  \\ With h = 1/2 modulo n, -jk = h((k - j)^2 - j^2 - k^2).
  my(chirp = vector(n, j, xs[(j - 1)^2 * 2^15 % n + 1]));
  my(product = Vecrev(Polrev(vector(n, j, values[j] / chirp[j])) * Polrev(chirp), 2 * n));
  printf("%d %.3f\n", hammingweight(vector(n, k, (product[k] + product[k + n]) / chirp[k])), seconds(start));
};
