\\ On the coset of z^i, f - f(0) is c G(x)^d at z^i x^d. If each G permutes, and the c lie in different cosets, f is onto.
{verify_pieces(steps) =
    my(pieces = hint("pieces"), z = hint("z"), d = #pieces, u = [["terms", moving(expanded(steps, [[1, g^0]]))]], is_proved = 1);
    need(d > 0 && (N - 1) % d == 0 && #Set([piece[1]^((N - 1) / d) | piece <- pieces, piece[1] != 0]) == d, "the pieces fill different cosets");
    for(i = 1, d,
        my([c, G, parts] = pieces[i]);
        need(expanded(u, [[d, z^(i - 1)]]) == scaled(c, raised(expanded(G, [[1, g^0]]), d)), "each piece is a power");
        verify_parts(G, parts);
        is_proved = vecmin(concat(apply(verify_part, parts), [is_proved])));
    is_proved;}
