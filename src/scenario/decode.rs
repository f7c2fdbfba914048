//! The one place where a file's bytes become text.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::{Problem, limits};

/// Reads UTF-8, UTF-16 or Windows-1252, with any line ends, as text whose lines end in `\n`.
pub fn read_text(path: &Path) -> Result<String, Problem> {
    let name = path.display();
    let mut bytes = Vec::new();
    File::open(path)
        .and_then(|file| file.take(limits::FILE_BYTES as u64 + 1).read_to_end(&mut bytes))
        .map_err(|error| {
            Problem::new(format!("cannot read `{name}`: {error}"), "check the path and its permissions")
        })?;
    if bytes.len() > limits::FILE_BYTES {
        let cause = format!("`{name}` is larger than the limit of {} MB", limits::FILE_BYTES >> 20);
        return Err(Problem::new(cause, "check that it is the right file, or use fewer digits"));
    }
    let (text, _, damaged) = encoding_of(&bytes).decode(&bytes);
    if damaged || bytes.starts_with(b"PK\x03\x04") || text.contains('\0') {
        let cause = format!("`{name}` is not text in UTF-8, UTF-16 or Windows-1252");
        return Err(Problem::new(cause, "save it as plain text; from a spreadsheet, as CSV UTF-8"));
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
    let zeros = |parity: usize| head.iter().skip(parity).step_by(2).filter(|&&byte| byte == 0).count();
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
