//! Tables as they are stored, and the measures of boxes against their definitions.

use permpoly::{Aspect, Checker, Field, Layout, Map, Notation, SBox};

use crate::definition::{Dice, rounds};

/// The box of PRESENT.
const BOX: [u64; 16] = [12, 5, 6, 11, 9, 0, 10, 13, 3, 14, 15, 8, 4, 7, 1, 2];

fn shuffled(dice: &mut Dice, len: u64) -> Vec<u64> {
    let mut values: Vec<u64> = (0..len).collect();
    (1..len).for_each(|i| values.swap(i as usize, dice.below(i + 1) as usize));
    values
}

/// The map in a text that names no field.
fn read(notation: &Notation, text: &str) -> permpoly::Result<String> {
    let spec = notation.field_of_table(text)?.unwrap_or_else(|| panic!("{text} is no table"));
    Ok(notation.read_map(&notation.field(&spec)?, text)?.map().to_string())
}

fn each(values: &[u64], joint: &str, write: impl Fn(u64) -> String) -> String {
    values.iter().map(|&value| write(value)).collect::<Vec<_>>().join(joint)
}

#[test]
fn every_stored_form_gives_the_same_values() {
    let bytes = shuffled(&mut Dice::new(1), 256);
    for (values, side) in [(&BOX[..], 4), (&bytes, 16)] {
        let (len, bits) = (values.len(), values.len().ilog2() as usize);
        let list = |write: fn(u64) -> String| each(values, ", ", write);
        let digits = |value: u64| format!("{value:0width$x}", width = bits / 4);
        let arguments: Vec<u64> = (0..len as u64).collect();
        let grid = |joint: &str, corner: &str, step: usize| {
            let heading = each(&arguments[..side], joint, |column| format!("{column:x}"));
            let row =
                |(i, row): (usize, &[u64])| format!("\n{:x}{joint}{}", i * step, each(row, joint, digits));
            format!(
                "{corner}{joint}{heading}{}",
                values.chunks(side).enumerate().map(row).collect::<String>()
            )
        };
        let in_bits = |value: u64| format!("{value:0bits$b}");
        let spaced = |value: u64| in_bits(value).chars().map(|bit| format!(" {bit}")).collect::<String>();
        let decimal = list(|value| value.to_string());
        for text in [
            each(values, "", digits),
            values.chunks(16).map(|line| each(line, "", digits) + "\n").collect(),
            format!("bytes.fromhex('{}')", each(values, "", digits)),
            format!("static const uint8_t S[{len}] = {{ {} }};", list(|value| format!("0x{value:02X}U"))),
            format!("final byte[] S = new byte[] {{{}}};", list(|value| format!("(byte) 0x{value:x}"))),
            format!("byte[] S = {{{}}};", list(|value| (value as u8 as i8).to_string())),
            format!("const S: [u8; {len}] = [{}];", list(|value| format!("{value}_u8"))),
            format!("vec![{}]", list(|value| format!("{value:#b} as u8").replace("0b", "0b0"))),
            format!("var s = [{len}]uint8{{{}}}", list(|value| format!("uint8({value})"))),
            format!("s := [...]byte{{{decimal}}}"),
            format!("{{{}}}", list(|value| format!("8'h{value:X}"))),
            format!("{{{}}}", list(|value| format!("8'd{value}"))),
            format!("({})", list(|value| format!("x\"{value:02x}\""))),
            format!("b'{}'", each(values, "", |value| format!("\\x{value:02x}"))),
            format!("S = np.array([{decimal}], dtype=np.uint8)"),
            format!("The box over GF(2^{bits})\n{decimal}"),
            format!("SBox 1\n{decimal}"),
            each(values, "\n", |value| format!("{:.3}e+02", value as f64 / 100.0)),
            format!(
                "```\nS(x),x\n{}\n```",
                each(&arguments, "\n", |x| format!("{},{x}", values[x as usize]))
            ),
            list(|value| format!("{value}.0")),
            format!("S(x)\r\n{}", each(values, "\r\n", |value| value.to_string())),
            format!("x,S(x)\n{}", each(&arguments, "\n", |x| format!("{x},{}", values[x as usize]))),
            format!(
                "x & {} \\\\ \\hline\nS[x] & {}",
                each(&arguments, " & ", digits),
                each(values, " & ", digits)
            ),
            grid(" ", "", 1),
            grid(",", "", side),
            grid(" | ", "x\\y", 1).replacen('\n', "\n---+------\n", 1),
            each(values, "\n", spaced),
            format!("[[{}]]", each(values, "], [", |value| spaced(value).trim().replace(' ', ", "))),
            each(values, " ", in_bits),
        ] {
            assert_eq!(read(&Notation::new(), &text), Ok(format!("{values:?}")), "{text}");
        }
    }
}

#[test]
fn a_layout_picks_between_two_readings() {
    let bits = "1 0\n0 0\n1 1\n0 1";
    let grid = "  0 1\n0 2 0\n1 3 1";
    for (text, layout, usual, other) in [
        (bits, Layout::LowFirst, Some("[2, 0, 3, 1]"), "[1, 0, 3, 2]"),
        (grid, Layout::Columns, Some("[2, 0, 3, 1]"), "[2, 3, 0, 1]"),
        ("0x01234576", Layout::LowFirst, None, "[6, 7, 5, 4, 3, 2, 1, 0]"),
        ("0x01234576", Layout::HighFirst, None, "[0, 1, 2, 3, 4, 5, 7, 6]"),
    ] {
        assert_eq!(read(&Notation::new().layout(layout), text).unwrap(), other);
        assert_eq!(read(&Notation::new(), text).ok().as_deref(), usual);
        let field = Field::with_order(if usual.is_some() { "4" } else { "8" }).unwrap();
        let said = Notation::new()
            .read_map(&field, text)
            .map_or_else(|error| error.to_string(), |reading| reading.warnings().concat());
        assert!(said.contains("layout"), "{said}");
    }
}

#[test]
fn what_is_no_whole_table_is_refused() {
    let short = format!("{:?}", (0..255).collect::<Vec<_>>());
    for (text, words) in [
        (&*short, "255 values"),
        ("[0, 1, 2, 4]", "value 4 of the table is 4"),
        ("[0, 1, 2, 3.5]", "`3.5`"),
        ("[0, 1, 2, -1]", "`-1`"),
        ("0, 1, O, 3\n4, 5, 6, 7", "`O`"),
        ("My box\n(0 3 1 2)", "cycle notation"),
        (&"0123456789abcdef".repeat(4), "64 values of 1, or 32 values of 2"),
        ("x,S\n1,2\n2,4\n3,1\n4,3", "arguments beside values"),
        ("x,S\n0,2\n1,\n2,0\n3,1", "a cell may be missing"),
        ("S\nNaN\n1\n0\n4\n5\n2\n3\n6", "a cell may be missing"),
        ("y0 = x0\ny2 = x1", "y1 is missing"),
        ("y0 = x0 + x1^2", "`2` is no product"),
    ] {
        let error = read(&Notation::new(), text).unwrap_err();
        assert!(error.message().contains(words), "{text}: {error}");
    }
    for text in ["Pol([1, 0, 1, 1])", "R([1, 0, 1, 1])", "3 -2 -1 -1", "X^2 +\n1", "dickson(5, X, 1)"] {
        assert_eq!(Notation::new().field_of_table(text), Ok(None), "{text}");
    }
}

#[test]
fn measures_agree_with_their_definitions() {
    let mut dice = Dice::new(2);
    let parity = |bits: usize| bits.count_ones() % 2;
    for round in 0..rounds(160) {
        let (n, m) = (1 + dice.below(7) as u32, 1 + dice.below(8) as u32);
        let len = 1usize << n;
        let (values, m) = match round % 4 {
            0 => (shuffled(&mut dice, len as u64), n),
            // Nearly linear, so that the boomerangs have large fibres.
            1 => ((0..len as u64).map(|x| x ^ u64::from(x >> 1 == 1)).collect(), n),
            _ => ((0..len).map(|_| dice.below(1 << m)).collect(), m),
        };
        let sbox = SBox::new(values.clone(), m).unwrap();
        let s = |x: usize| values[x] as usize;
        let table = |entry: &dyn Fn(usize, usize, usize) -> bool, less: i32| -> Vec<Vec<i32>> {
            let count = |a, b| (0..len).filter(|&x| entry(a, b, x)).count() as i32 - less;
            (0..len).map(|a| (0..1 << m).map(|b| count(a, b)).collect()).collect()
        };
        let most = |table: &[Vec<i32>], row, column| {
            table[row..].iter().flat_map(|row| &row[column..]).map(|entry| entry.unsigned_abs().into()).max()
        };
        let differences = table(&|a, b, x| s(x ^ a) ^ s(x) == b, 0);
        let biases = table(&|a, b, x| parity(a & x) == parity(b & s(x)), len as i32 / 2);
        let inverse: Option<Vec<usize>> =
            (0..1 << m).map(|y| (0..len).find(|&x| s(x) == y).filter(|_| m == n)).collect();
        let boomerangs = inverse.map(|back| table(&|a, b, x| back[s(x) ^ b] ^ back[s(x ^ a) ^ b] == a, 0));
        let changed =
            |i: usize| ((i / len) ^ (i % len)).count_ones() + (s(i / len) ^ s(i % len)).count_ones();
        let right = [
            most(&differences, 1, 0),
            most(&biases, 0, 1).map(|bias: u64| len as u64 / 2 - bias),
            boomerangs.and_then(|boomerangs| most(&boomerangs, 1, 1)),
            (0..len * len).map(changed).filter(|&bits| bits > 0).min().map(u64::from),
        ];
        assert_eq!([sbox.difference_table().unwrap(), sbox.linear_table().unwrap()], [differences, biases]);
        let found = Checker::new().measure(&sbox).unwrap();
        assert_eq!(
            [
                found.differential_uniformity(),
                found.nonlinearity(),
                found.boomerang_uniformity(),
                found.branch_number()
            ],
            right,
            "{sbox:?}"
        );
        if m > n {
            continue;
        }
        let field = Field::with_order(&len.to_string()).unwrap();
        let equations: String =
            sbox.normal_form().iter().zip(0..).map(|(sum, bit)| format!("y{bit} = {sum}\n")).collect();
        let map = if equations.contains("x0") {
            Map::parse(&field, &equations)
        } else {
            Map::from_table(&field, values.clone())
        };
        let described = Checker::new().output_bits(m).describe_only(&map.unwrap(), &[Aspect::Sbox]).unwrap();
        assert_eq!(
            (described.sbox(), described.algebraic_degree()),
            (Some(&sbox), Some(found.algebraic_degree()))
        );
        assert_eq!(
            [
                described.differential_uniformity(),
                described.nonlinearity(),
                described.boomerang_uniformity(),
                described.branch_number()
            ],
            right,
            "{sbox:?}"
        );
    }
}

#[test]
fn a_power_needs_one_column_of_boomerangs() {
    // Boura and Canteaut, On the boomerang uniformity of cryptographic Sboxes.
    for (order, right) in [("2^8", 6), ("2^10", 4), ("2^14", 4), ("2^16", 6)] {
        let inverse = Map::parse(&Field::with_order(order).unwrap(), "1/X").unwrap();
        let described = Checker::new().describe_only(&inverse, &[Aspect::Sbox]).unwrap();
        assert_eq!(described.boomerang_uniformity(), Some(right), "{order}");
    }
}

#[cfg(feature = "cli")]
#[test]
fn the_command_describes_boxes_alone_and_in_a_batch() {
    use crate::command::{feed, run};

    let directory = tempfile::tempdir().unwrap();
    let [csv, svg] = ["ddt.csv", "lat.svg"].map(|name| directory.path().join(name).display().to_string());
    let line = run("describe --json --anf", &["--ddt", &csv, "--lat", &svg, "[0, 1, 3, 2]"]).json();
    assert_eq!(line["anf"], serde_json::json!(["x0 + x1", "x1"]));
    let [csv, svg] = [csv, svg].map(|path| std::fs::read_to_string(path).unwrap());
    assert_eq!(csv, "a\\b,0,1,2,3\n0,4,0,0,0\n1,0,4,0,0\n2,0,0,0,4\n3,0,0,4,0\n");
    assert_eq!(svg.matches("opacity").count(), 4);
    for (flags, table, code, words) in [
        ("", "[7, 4, 1, 6]", 0, "taken to have 3 bits"),
        ("", "[1, 2, 3, 4]", 2, "value 4 of the table is 4"),
        ("--output-bits 3", "[1, 2, 3, 4]", 0, "a box of 2 by 3 bits"),
        ("--output-bits 3", "[1, 2, 3, 8]", 2, "too wide for 3 bits"),
        ("--output-bits 1", "[0, 1, 2, 0]", 2, "too wide for 1 bits"),
        ("--output-bits 1", "[0, 1, 2]", 2, "2^n elements"),
    ] {
        let done = run(&format!("describe {flags}"), &[table]);
        assert!(
            done.code == code && (done.out.clone() + &done.err).contains(words),
            "{table}: {}{}",
            done.out,
            done.err
        );
    }
    let done = feed(
        "describe --batch - --csv",
        &[],
        b"Cipher,LUT\n=A,C56B90AD3EF84712\nwide,7 4 1 6\nbad,0 1 2 3 4 5\n",
    );
    let rows: Vec<&str> = done.out.lines().collect();
    assert_eq!(rows[1..3], ["2,'=A,4,4,true,16,0,false,3,4,4,16,3,", "3,wide,2,3,false,4,,,2,2,0,,2,"]);
    assert!(done.code == 2 && rows[3].contains("6 values"), "{}", done.out);
}
