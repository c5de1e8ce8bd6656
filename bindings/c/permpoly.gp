\\ ispermutation(f): whether f permutes the field of its coefficients. libpermpoly.so must be on the
\\ library path. f is a polynomial with a t_FFELT coefficient, or a list of [exponent, coefficient].
install("permpoly_is_permutation", "lsss", "permpoly_is_permutation", "libpermpoly.so");

ispermutation(f) =
{
  my(terms = if (type(f) == "t_POL", [[e, polcoef(f, e)] | e <- [0..poldegree(f)], polcoef(f, e)], f));
  my(one = vecsum([0 * t[2] | t <- terms]) + 1);
  if (type(one) != "t_FFELT", error("ispermutation: no coefficient lies in a finite field"));
  my(plain = a -> Str(subst(a, variable(one.mod), 'g)));
  my(text = strjoin([Str("(", plain((one * t[2]).pol), ")*X^(", t[1], ")") | t <- terms], " + "));
  my(answer = permpoly_is_permutation(Str(one.p, "^", one.f), plain(one.mod), text));
  if (answer < 0, error("ispermutation: ", if (answer == -1, "undecided", "the input was refused")));
  answer;
}
