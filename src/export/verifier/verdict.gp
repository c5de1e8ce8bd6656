hint(key) = mapget(hints, key);
{verify_part(part) =
    if(part[2] === "none", return(0));
    if(part[2] === "additive", return(verify_additive(part[1])));
    local(hints = part[2]);
    my(kind = hint("kind"));
    if(kind == "exceptional", verify_line(part[1], verify_exceptional),
       kind == "named", verify_line(part[1], verify_named),
       kind == "call", verify_call(part[1]),
       kind == "birational", verify_birational(part[1]),
       kind == "pieces", verify_pieces(part[1]),
       need(0, "each proof is known"));}

\\ Only this prints a verdict, and only after every check.
{verify(steps, parts) = attempt(() ->
    local(p = g.p, N = g.p^g.f);
    foreach([0 * g, g^0, g, g + 1], x, need(f(x) == evaluate(steps, x), "f is the function of its steps"));
    verify_parts(steps, parts);
    my(is_proved = apply(verify_part, parts), open = select(holds -> !holds, is_proved, 1));
    if(!#open, return(print("certificate verified")));
    for(i = 1, #parts, print("part ", i, if(is_proved[i], " permutes", " has no certificate")));
    print("the parts compose to f, but this script does not prove that f permutes"));}
