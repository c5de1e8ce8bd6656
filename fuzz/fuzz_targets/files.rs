//! Any bytes, as a batch, a table, a spec, a catalogue or a shard file.
#![no_main]
#![allow(dead_code, unused_imports, reason = "the command's readers are included whole")]

#[path = "../../src/bin/permpoly/input"]
mod input {
    pub mod files;
    pub mod records;

    pub use files::Lines;
    pub use records::{Entry, Key, Record, Records};
}

use input::{files, records};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let lines = || files::Lines::new(std::io::Cursor::new(bytes.to_vec()));
    if let Ok((records, _)) = lines().and_then(records::read) {
        let numbers: Vec<u64> = records.map_while(Result::ok).map(|record| record.line).collect();
        assert!(numbers.is_sorted() && numbers.iter().all(|&line| line <= bytes.len() as u64));
    }
    if let Ok(text) = lines().and_then(files::Lines::into_text) {
        let _ = permpoly::Map::parse(&permpoly::Field::with_order("8").unwrap(), &text);
        let notation =
            permpoly::Notation::new().layout(permpoly::Layout::ALL[text.len() % permpoly::Layout::ALL.len()]);
        if let Ok(Some(spec)) = notation.field_of_table(&text) {
            let field = notation.field(&spec).expect("a table's length is the order of a field");
            let _ = notation.read_wide_box(&field, &text, None);
            if let Ok(reading) = notation.read_map(&field, &text) {
                let echo = reading.map().to_string();
                assert_eq!(permpoly::Map::parse(&field, &echo).map(|map| map.to_string()), Ok(echo));
            }
        }
        let _ = permpoly::construct::Analysis::from_spec(&text);
        let _ = permpoly::Catalogue::standard().with(&text);
        let _ = permpoly::merge_maps([("shard", text.as_str())]);
        let _ = permpoly::search::merge([("shard", text.as_str())]);
    }
});
