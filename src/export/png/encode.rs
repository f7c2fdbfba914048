//! Pixels as a PNG file.

use std::io::{self, Write};

use flate2::write::ZlibEncoder;
use flate2::{Compression, Crc};
use tiny_skia::Pixmap;

const SIGNATURE: &[u8] = b"\x89PNG\r\n\x1a\n";
/// Eight bits each of red, green, blue and alpha; deflate; the usual filters; no interlacing.
const PIXEL_FORM: [u8; 5] = [8, 6, 0, 0, 0];
const NO_FILTER: u8 = 0;

/// Every pixel must be opaque, since a [`Pixmap`] multiplies its colours by their alpha.
pub fn png(pixels: &Pixmap) -> io::Result<Vec<u8>> {
    let mut rows = ZlibEncoder::new(Vec::new(), Compression::new(3));
    for row in pixels.data().chunks(4 * pixels.width() as usize) {
        rows.write_all(&[NO_FILTER])?;
        rows.write_all(row)?;
    }
    let header = [
        &pixels.width().to_be_bytes()[..],
        &pixels.height().to_be_bytes(),
        &PIXEL_FORM,
    ]
    .concat();
    Ok([
        SIGNATURE,
        &chunk("IHDR", &header),
        &chunk("IDAT", &rows.finish()?),
        &chunk("IEND", &[]),
    ]
    .concat())
}

fn chunk(name: &str, data: &[u8]) -> Vec<u8> {
    let mut checksum = Crc::new();
    checksum.update(name.as_bytes());
    checksum.update(data);
    [
        &(data.len() as u32).to_be_bytes(),
        name.as_bytes(),
        data,
        &checksum.sum().to_be_bytes(),
    ]
    .concat()
}
