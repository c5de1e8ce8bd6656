//! Batches, in every format and encoding.

use serde_json::{Value, json};

use crate::command::{feed, run};

fn answers(flags: &str, input: &[u8]) -> Vec<Value> {
    let lines = feed(&format!("check --json --batch - {flags}"), &[], input).lines();
    lines.iter().map(|line| json!([line["polynomial"], line["permutation"]])).collect()
}

#[test]
fn every_format_and_encoding_gives_the_same_results() {
    let expected = [json!(["X^7", true]), json!(["X^4 + X", false])];
    for (flags, text) in [
        ("--q 4", "# two\nx⁷\n\nTr(x, 16, 4)\n"),
        ("--q 4", "X^\\\n7\nX^4+X"),
        (
            "",
            "{\"q\": 4, \"f\": \"X^k\", \"let\": {\"k\": 7}}\n\n{\"Q\": \"4\", \"r\": 1, \"h\": \"1 + X\"}\n",
        ),
        ("", "id,q,f,let\na,4,X^k,k=7\n,,,\nb,4,\"Tr(X, 16, 4)\",\n"),
        ("", "sep=;\nMy table;;\n\n\"ID\"; Order ;F\n1;16;X^7\n2;2^4;\"X^4 +\nX\"\n;;\n"),
        ("--q 4", "polynomial\nX^7\nTr(X, 16, 4)\n"),
        ("", "#,name,Q,Poly\n1,a,4.0,X^7\n2,b,4.00E+00,X^4+X\n"),
        ("", "Field order;k;γ;note;f(X)\n1.6E+01;7,0;1;it's fine;X^k\n=\"16\";4;1;;'-X^k + \\gamma X\n"),
        ("", "q,n,order,f\n4,7,q^2,X^n\n2,1,q^4,X^q^2 + X^n\n"),
        ("--let k=1", "[{\"q\": 4.0, \"k\": 7, \"f\": \"X^k\"},\n {\"q\": 4,\n \"f\": \"X^{4} + X^k\"}]\n"),
        ("", "{\n \"q\": 4,\n \"f\": \"X^7\"\n}\n{\n \"q\": 4, \"f\": \"X^4+X\"\n}"),
        ("--q 4", "[\n \"X^7\",\n \"X^4+X\"\n]"),
        ("--q 4", "X^7\nX^4\t+\tX\n"),
        ("", "q\tr\th\tnote\n4\t7\t1\tx\n4\t1\t1+X\t\n"),
    ] {
        for text in [text.to_string(), text.replace('\n', "\r\n"), text.replace('\n', "\r")] {
            let marked = format!("\u{feff}{text}");
            let wide = |text: &str, bytes: fn(u16) -> [u8; 2]| {
                text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>()
            };
            for bytes in [
                text.clone().into(),
                marked.clone().into(),
                wide(&marked, u16::to_le_bytes),
                wide(&marked, u16::to_be_bytes),
                wide(&text, u16::to_le_bytes),
            ] {
                assert_eq!(answers(flags, &bytes), expected, "{text:?}");
            }
        }
    }
    assert_eq!(answers("--q 4", b"x\xb2\xb7x\n"), [json!(["X^3", false])]);
}

#[test]
fn a_record_may_have_an_extension_an_expression_or_a_table() {
    let text = "{\"q\": 2, \"extension\": 3, \"f\": \"X/Tr(X)\"}\n{\"order\": 4, \"f\": [0, 2, 1, 3]}\n";
    assert_eq!(
        answers("", text.as_bytes()),
        [json!(["X/Tr(X, 8, 2)", false]), json!(["[0, 2, 1, 3]", true])]
    );
    assert_eq!(answers("--q 2 --extension 1", b"0 1\nX^q\n"), [json!(["[0, 1]", true]), json!(["X", true])]);
}

#[test]
fn a_bad_line_is_reported_in_place_and_the_rest_run() {
    let done = feed(
        "check --json --batch -",
        &[],
        b"Title\nq,f,colour\n4,X,red\n\n2.68E+08,X,\n4,Tr(X,16,4),\n4,aX,\n4,X^3,red\n",
    );
    let lines = done.lines();
    assert_eq!(lines.iter().map(|line| line["line"].as_u64().unwrap()).collect::<Vec<_>>(), [3, 5, 6, 7, 8]);
    for (line, words) in lines[1..4].iter().zip(["spreadsheet", "quote", "unknown name"]) {
        assert!(line["error"].as_str().unwrap().contains(words), "{line}");
    }
    assert_eq!(
        (done.code, &lines[4]["permutation"], done.err.matches("colour").count()),
        (2, &json!(false), 1)
    );
    assert!(feed("check --batch -", &[], br#"{"q":4,"f":"X","f":"X^3"}"#).out.contains("twice"));
    assert_eq!(feed("check --q 4 --batch -", &[], b"\n").code, 2);
}

#[test]
fn what_has_two_readings_is_refused() {
    for (text, words) in [
        ("1\tX^7\n", "no header"),
        ("1\t-X^7\n", "no header"),
        ("1   X^7\n", "no header"),
        ("1;X^7\n", "no header"),
        ("q,f\n1.07E+09,X\n", "spreadsheet"),
        ("q,r,h\n16,2.000,1\n", "spreadsheet"),
        ("poly,function\nX,X^3\n", "twice"),
        ("[{\"f\": \"X\"},\n", "never closed"),
    ] {
        let done = feed("check --q 16 --batch -", &[], text.as_bytes());
        assert!(
            done.code == 2 && (done.out.clone() + &done.err).contains(words),
            "{text}: {}{}",
            done.out,
            done.err
        );
    }
    assert_eq!(answers("", b"order,f\n\"65,537\",X^3\n"), [json!(["X^3", true])]);
}

#[test]
fn answers_as_csv_hold_no_formula_and_are_a_batch() {
    let done = feed("check --csv --batch -", &[], b"id,q,order,f\n=1+1,4,,X^3\n@b,,7,-1/(X+1)\nc,6,,X\n");
    let rows: Vec<&str> = done.out.lines().collect();
    assert!(rows[1].starts_with("2,'=1+1,4,2,,g^4 + g + 1,X^3,false,true,gcd,f("), "{}", done.out);
    assert!(
        rows[2].starts_with("3,'@b,,,7,g + 4,")
            && rows[3].starts_with("4,c,,,,,,,,,,error: ")
            && done.code == 2,
        "{}",
        done.out
    );
    let again = feed("check --json --batch -", &[], rows[..3].join("\n").as_bytes());
    assert!(
        again.lines()[0]["id"] == "=1+1" && again.lines()[1]["permutation"] == true && again.err.is_empty(),
        "{}",
        again.err
    );
}

#[test]
fn the_order_is_kept_across_chunks_and_large_fields() {
    let line = |e: usize| {
        format!(
            "{{\"id\":{e},\"q\":\"{}\",\"f\":\"X^{e}\"}}\n",
            if e.is_multiple_of(100) { "2^40" } else { "8" }
        )
    };
    let lines =
        feed("check --json --threads 3 --batch -", &[], (1..5000).map(line).collect::<String>().as_bytes())
            .lines();
    assert!(lines.iter().map(|line| line["id"].as_str().unwrap().parse::<usize>().unwrap()).eq(1..5000));
}

#[test]
fn our_own_output_is_a_batch() {
    for flags in [
        "construct --json --q 11 --r 3 --d 4 --random 5",
        "construct --json --spec tests/samples/spec-1.json",
        "class 1 --json --q 9 --r 3",
        "search --json --order 27 --var t --for x=field t^3-xt",
        "search --csv --q 3 --extension h --for h=2..3 -1/(X+g)",
        "search --json --q 3 --extension 3 --for s=1..9 1/(X+g)^s",
        "search --csv --q 8 --for r=1..9 X^r",
    ] {
        let done = feed("check --json --batch -", &[], run(flags, &[]).out.as_bytes());
        assert!(
            done.code == 0 && done.lines().iter().all(|line| line["permutation"] == true),
            "{flags}: {}",
            done.err
        );
        assert!(done.err.is_empty(), "{flags}: {}", done.err);
    }
}
