# On the coset of z^i, f - f(0) is c G(x)^d at z^i x^d. If each G permutes, and the c lie in different cosets, f is onto.
def verify_pieces(steps, hints):
    d, units, centred = len(hints.pieces), F.order() - 1, [["terms", moving(expanded(steps, VARIABLE))]]
    need(units % d == 0 and len({c**(units // d) for c, _, _ in hints.pieces if c != 0}) == d, "the pieces fill different cosets")
    for i, (c, G, parts) in enumerate(hints.pieces):
        need(expanded(centred, ((d, hints.z**i),)) == scaled(c, raised(expanded(G, VARIABLE), d)), "each piece is a power")
        verify_parts(G, parts)
    return all([verify_part(*part) for _, _, parts in hints.pieces for part in parts])
