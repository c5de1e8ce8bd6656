//! Any bytes, as a batch, a spec, a catalogue or a shard file.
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
        let _ = permpoly::construct::Analysis::from_spec(&text);
        let _ = permpoly::Catalogue::standard().with(&text);
        let _ = permpoly::merge_maps([("shard", text.as_str())]);
        let _ = permpoly::search::merge([("shard", text.as_str())]);
    }
});
