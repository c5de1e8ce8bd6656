//! Text files as editors and spreadsheets save them: UTF-8, UTF-16 or Windows-1252, with any line ends.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Cursor, Read, Write};
use std::path::Path;

use encoding_rs::{UTF_16BE, UTF_16LE, WINDOWS_1252};
use encoding_rs_io::DecodeReaderBytesBuilder;

/// The longest line, and the largest file that is read whole.
pub const MAX_BYTES: usize = 1 << 28;

const PIECE_BYTES: usize = 1 << 16;

fn invalid(message: impl Into<String>) -> io::Error {
    io::Error::new(io::ErrorKind::InvalidData, message.into())
}

/// The lines of a file, without their ends.
pub struct Lines {
    reader: Box<dyn BufRead>,
    after_carriage_return: bool,
    warned: bool,
}

impl Lines {
    pub fn new(mut source: impl Read + 'static) -> io::Result<Self> {
        let mut head = Vec::new();
        source.by_ref().take(4).read_to_end(&mut head)?;
        let encoding = match head[..] {
            [0xff, 0xfe, 0, 0] | [0, 0, 0xfe, 0xff] => return Err(invalid("it is UTF-32; save it as UTF-8")),
            [b'P', b'K', 3, 4] | [0xd0, 0xcf, 0x11, 0xe0] => {
                return Err(invalid("it is a workbook or an archive; save it as CSV"));
            }
            [0x1f, 0x8b, ..] => return Err(invalid("it is compressed; pipe it through gunzip and pass -")),
            [1..=127, 0, ..] => Some(UTF_16LE),
            [0, 1..=127, ..] => Some(UTF_16BE),
            _ => None,
        };
        let mut builder = DecodeReaderBytesBuilder::new();
        builder.encoding(encoding).utf8_passthru(true).strip_bom(true);
        let decoder = builder.build(Cursor::new(head).chain(source));
        let reader = Box::new(BufReader::with_capacity(PIECE_BYTES, decoder));
        Ok(Self { reader, after_carriage_return: false, warned: false })
    }

    /// `-` is standard input.
    pub fn open(path: &Path) -> io::Result<Self> {
        if path == Path::new("-") { Self::new(io::stdin()) } else { Self::new(File::open(path)?) }
    }

    /// The next line, and whether it has ended. A long one comes in pieces if `may_cut` says so of its start.
    pub fn piece(&mut self, may_cut: fn(&[u8]) -> bool) -> io::Result<Option<(String, bool)>> {
        let mut line = Vec::new();
        let has_ended = loop {
            let buffer = self.reader.fill_buf()?;
            if std::mem::take(&mut self.after_carriage_return) && buffer.first() == Some(&b'\n') {
                self.reader.consume(1);
                continue;
            }
            let end = buffer.iter().position(|byte| b"\n\r\0".contains(byte));
            let ending = end.map(|end| buffer[end]);
            let used = end.unwrap_or(buffer.len());
            line.extend_from_slice(&buffer[..used]);
            self.reader.consume(used + usize::from(ending.is_some()));
            self.after_carriage_return = ending == Some(b'\r');
            match ending {
                Some(0) => return Err(invalid("it has a NUL byte, so it is not text")),
                _ if line.len() > MAX_BYTES => {
                    return Err(invalid(format!("a line is too large: the limit is {MAX_BYTES} bytes")));
                }
                None if line.len() >= PIECE_BYTES
                    && line.last().is_some_and(u8::is_ascii)
                    && may_cut(&line) =>
                {
                    break false;
                }
                None if used > 0 => {}
                None if line.is_empty() => return Ok(None),
                _ => break true,
            }
        };
        let line = String::from_utf8(line).unwrap_or_else(|error| self.legacy(error.as_bytes()));
        // Files joined with `cat` keep their byte-order marks.
        Ok(Some((line.strip_prefix('\u{feff}').map(str::to_string).unwrap_or(line), has_ended)))
    }

    /// Reads the bytes that are not UTF-8 as Windows-1252. That is a guess, so it says so.
    fn legacy(&mut self, line: &[u8]) -> String {
        if !std::mem::replace(&mut self.warned, true) {
            writeln!(io::stderr(), "warning: the file is not UTF-8, and is read as Windows-1252").ok();
        }
        let decode = |bytes| WINDOWS_1252.decode_without_bom_handling(bytes).0;
        line.utf8_chunks().flat_map(|chunk| [chunk.valid().into(), decode(chunk.invalid())]).collect()
    }

    /// All the lines, each ended by a line feed.
    pub fn into_text(mut self) -> io::Result<String> {
        self.try_fold(String::new(), |text, line| {
            let text = text + &line? + "\n";
            if text.len() > MAX_BYTES {
                Err(invalid(format!("it is too large: the limit is {MAX_BYTES} bytes")))
            } else {
                Ok(text)
            }
        })
    }
}

impl Iterator for Lines {
    type Item = io::Result<String>;

    fn next(&mut self) -> Option<Self::Item> {
        self.piece(|_| false).map(|piece| piece.map(|(line, _)| line)).transpose()
    }
}

pub fn unreadable(path: &Path, error: &io::Error) -> String {
    format!("cannot read {}: {error}", path.display())
}
