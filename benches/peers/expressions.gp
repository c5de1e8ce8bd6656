\\ The loops that a user would write for two expressions, on the first `points` elements.
\\ Each prints "yes" unless it met a collision, and its nanoseconds a point.

report(start, points) = printf("yes %.1f\n", (getabstime() - start) * 1e6 / points);

\\ X + 1/(X^2 + X + g^k) over GF(2^n), with the Conway polynomial for n = 24.
binary_field(n, k, points) = {
  my(g = ffgen(Mod(1, 2) * Pol(digits(0x101e6a9, 2)), 'g), b = g^k, x = g^0, y, key);
  my(seen = vectorsmall(2^n), start = getabstime());
  for(i = 1, points,
    y = x^2 + x + b;
    y = x + if(y, 1 / y, y);
    key = fromdigits(Vec(y.pol), 2) + 1;
    if(seen[key], return(print("no 0")));
    seen[key] = 1;
    x *= g);
  report(start, points);
};

\\ ((X + 1)^(p-2) + 2)^(p-2) over GF(p).
prime_field(p, points) = {
  my(seen = vectorsmall(p), start = getabstime(), key);
  for(x = 0, points - 1,
    key = lift((Mod(x + 1, p)^(p - 2) + 2)^(p - 2)) + 1;
    if(seen[key], return(print("no 0")));
    seen[key] = 1);
  report(start, points);
};
