//! The one place where a file's bytes become text.

use std::fs::File;
use std::io::Read;
use std::path::Path;
use std::str::Utf8Chunk;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::{Problem, limits};

/// Reads UTF-8, UTF-16 or Windows-1252, with any line ends, as text whose lines end in `\n`.
pub fn read_text(path: &Path) -> Result<String, Problem> {
    text_of(&read_bytes(path)?, path)
}

/// Reads a file that is within the limit of size.
pub fn read_bytes(path: &Path) -> Result<Vec<u8>, Problem> {
    let name = path.display();
    let mut bytes = Vec::new();
    File::open(path)
        .and_then(|file| {
            file.take(limits::FILE_BYTES as u64 + 1)
                .read_to_end(&mut bytes)
        })
        .map_err(|error| {
            Problem::new(
                format!("cannot read `{name}`: {error}"),
                "check the path and its permissions",
            )
        })?;
    if bytes.len() > limits::FILE_BYTES {
        let cause = format!(
            "`{name}` is larger than the limit of {} MB",
            limits::FILE_BYTES >> 20
        );
        return Err(Problem::new(
            cause,
            "check that it is the right file, or use fewer digits",
        ));
    }
    Ok(bytes)
}

/// As [`read_text`], for the bytes already read from `path`.
pub fn text_of(bytes: &[u8], path: &Path) -> Result<String, Problem> {
    let name = path.display();
    let (text, encoding, damaged) = encoding_of(bytes).decode(bytes);
    if damaged || bytes.starts_with(b"PK\x03\x04") || text.contains('\0') {
        let cause = format!("`{name}` is not text in UTF-8, UTF-16 or Windows-1252");
        return Err(Problem::new(
            cause,
            "save it as plain text; from a spreadsheet, as CSV UTF-8",
        ));
    }
    if let Some(at) = (encoding == WINDOWS_1252)
        .then(|| doubtful_byte(bytes))
        .flatten()
    {
        let line = bytes[..at].split(|&byte| byte == b'\n').count();
        let cause =
            format!("line {line} of `{name}` is not UTF-8, and does not look like Windows-1252");
        return Err(Problem::new(
            cause,
            "retype any stray character there, and save the file as UTF-8",
        ));
    }
    Ok(text
        .trim_start_matches('\u{feff}')
        .trim_end_matches('\u{1a}')
        .replace("\r\n", "\n")
        .replace('\r', "\n"))
}

/// The encoding to assume when there is no byte-order mark.
fn encoding_of(bytes: &[u8]) -> &'static Encoding {
    let head = &bytes[..bytes.len().min(400)];
    let zeros = |parity: usize| {
        head.iter()
            .skip(parity)
            .step_by(2)
            .filter(|&&byte| byte == 0)
            .count()
    };
    if zeros(1) > head.len() / 4 {
        UTF_16LE
    } else if zeros(0) > head.len() / 4 {
        UTF_16BE
    } else if std::str::from_utf8(bytes).is_ok() {
        UTF_8
    } else {
        WINDOWS_1252
    }
}

/// For bytes that are not UTF-8: where they stop looking like Western text. Other code pages give
/// long runs of different high bytes, and damaged UTF-8 has more good characters than bad.
fn doubtful_byte(bytes: &[u8]) -> Option<usize> {
    let balance = |chunk: Utf8Chunk<'_>| {
        chunk.valid().chars().filter(|c| !c.is_ascii()).count() as i64
            - chunk.invalid().len() as i64
    };
    if bytes.utf8_chunks().map(balance).sum::<i64>() >= 0 {
        return bytes.utf8_chunks().next().map(|chunk| chunk.valid().len());
    }
    let is_foreign = |run: &[u8]| {
        run.iter().all(|byte| (0x80..).contains(byte)) && run[0] != run[1] && run[2] != run[3]
    };
    let undefined = bytes
        .iter()
        .position(|byte| [0x81, 0x8d, 0x8f, 0x90, 0x9d].contains(byte));
    bytes.windows(5).position(is_foreign).or(undefined)
}
