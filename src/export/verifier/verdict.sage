def verify_part(steps, proof):
    if proof in ("none", "additive"):
        return proof == "additive" and verify_additive(steps)
    hints = SimpleNamespace(**proof)
    return {
        "exceptional": lambda: verify_line(steps, hints, verify_exceptional),
        "named": lambda: verify_line(steps, hints, verify_named),
        "call": lambda: verify_call(steps),
        "birational": lambda: verify_birational(steps, hints),
        "pieces": lambda: verify_pieces(steps, hints),
    }[hints.kind]()

# Only this prints a verdict, and only after every check.
def verify(steps, parts):
    try:
        need(F.degree() == 1 or g == F.gen(), "g generates the field")
        need(all(f(x) == evaluate(steps, x) for x in (F(0), F(1), g, g + 1)), "f is the function of its steps")
        verify_parts(steps, parts)
        is_proved = [verify_part(*part) for part in parts]
    except Exception as failure:
        print("ERROR: the script could not run:", repr(failure))
        sys.exit(int(2))
    if all(is_proved):
        return print("certificate verified")
    for i, holds in enumerate(is_proved, 1):
        print("part", i, "permutes" if holds else "has no certificate")
    print("the parts compose to f, but this script does not prove that f permutes")
