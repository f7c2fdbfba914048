//! Frames of the workbench as SVG: one that is still, or several that play in a loop.
//!
//! A cell is written once for as long as it stays the same, which keeps a moving picture small. The
//! cells that appear together and vanish together make one layer. Only the newest frame is held in
//! memory: a layer becomes text as soon as its cells change, and a lot of text goes to a temporary file.

mod layer;

use std::collections::BTreeMap;
use std::io::{self, BufWriter, Read, Seek, SeekFrom, Write};
use std::ops::Range;

use ratatui::buffer::Buffer;
use tempfile::SpooledTempFile;

use self::layer::{HEIGHT, Layer, Palette, WIDTH, hex};

/// Past this much SVG text, the finished layers move from memory to a temporary file.
const MOST_BYTES_IN_MEMORY: usize = 64 << 20;

/// A picture that is built frame by frame. All its frames have one size.
pub struct Picture {
    palette: Palette,
    /// How long one loop through the frames takes.
    seconds: f64,
    /// How many frames have been added.
    frames: usize,
    newest: Buffer,
    /// For each cell of `newest`, the frame since which it has not changed.
    unchanged_since: Vec<usize>,
    /// The SVG text of the finished layers, in the order in which they finished.
    text: SpooledTempFile,
    /// Where each finished layer is in `text`, by its first frame and the first frame without it.
    layers: BTreeMap<[usize; 2], Range<u64>>,
}

impl Picture {
    pub fn new(first_frame: Buffer, seconds: f64, is_light: bool) -> Self {
        Self {
            palette: if is_light {
                Palette::LIGHT
            } else {
                Palette::DARK
            },
            seconds,
            frames: 1,
            unchanged_since: vec![0; first_frame.content.len()],
            newest: first_frame,
            text: SpooledTempFile::new(MOST_BYTES_IN_MEMORY),
            layers: BTreeMap::new(),
        }
    }

    /// Adds the next frame. It fails only if the temporary file cannot be written.
    pub fn add_frame(&mut self, frame: Buffer) -> io::Result<()> {
        let changed: Vec<usize> = (0..frame.content.len())
            .filter(|&cell| frame.content[cell] != self.newest.content[cell])
            .collect();
        self.finish_cells(changed)?;
        self.newest = frame;
        self.frames += 1;
        Ok(())
    }

    /// Turns into layers the cells of the newest frame that have these indices and last no longer.
    fn finish_cells(&mut self, cells: impl IntoIterator<Item = usize>) -> io::Result<()> {
        let columns = usize::from(self.newest.area.width);
        let mut by_first_frame: BTreeMap<usize, Layer> = BTreeMap::new();
        for cell in cells {
            let corner = [WIDTH * (cell % columns), HEIGHT * (cell / columns)];
            let layer = by_first_frame
                .entry(self.unchanged_since[cell])
                .or_default();
            layer.add(&self.newest.content[cell], corner, self.palette);
            self.unchanged_since[cell] = self.frames;
        }
        for (first_frame, layer) in by_first_frame {
            let svg = layer.svg();
            if !svg.is_empty() {
                let start = self.text.stream_position()?;
                self.text.write_all(svg.as_bytes())?;
                self.layers
                    .insert([first_frame, self.frames], start..start + svg.len() as u64);
            }
        }
        Ok(())
    }

    pub fn write_svg(mut self, out: impl Write) -> io::Result<()> {
        self.finish_cells(0..self.newest.content.len())?;
        let mut out = BufWriter::new(out);
        let width = WIDTH * usize::from(self.newest.area.width) + 16;
        let height = HEIGHT * usize::from(self.newest.area.height) + 16;
        write!(
            out,
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" \
             viewBox=\"-8 -8 {width} {height}\" font-family=\"DejaVu Sans Mono, Menlo, Consolas, \
             monospace\" font-size=\"13\" \
             text-anchor=\"middle\">\n<style>path{{shape-rendering:crispEdges;stroke-width:2}}</\
             style>\n<rect x=\"-8\" y=\"-8\" width=\"{width}\" height=\"{height}\" \
             fill=\"{}\"/>\n",
            hex(self.palette.paper)
        )?;
        for ([from, to], bytes) in std::mem::take(&mut self.layers) {
            let is_animated = to - from < self.frames;
            if is_animated {
                out.write_all(self.opening_tags(from..to).as_bytes())?;
            }
            let mut svg = vec![0; (bytes.end - bytes.start) as usize];
            self.text.seek(SeekFrom::Start(bytes.start))?;
            self.text.read_exact(&mut svg)?;
            out.write_all(&svg)?;
            if is_animated {
                out.write_all(b"</g>\n")?;
            }
        }
        out.write_all(b"</svg>\n")?;
        out.flush()
    }

    /// Opens a group that is visible only during these frames.
    fn opening_tags(&self, shown: Range<usize>) -> String {
        let [start, end] = [shown.start, shown.end].map(|frame| frame as f64 / self.frames as f64);
        // A viewer that cannot animate shows the last frame.
        let still = if shown.end == self.frames {
            "visible"
        } else {
            "hidden"
        };
        let seconds = self.seconds;
        format!(
            "<g visibility=\"{still}\"><animate attributeName=\"visibility\" \
             values=\"hidden;visible;hidden\" keyTimes=\"0;{start:.4};{end:.4}\" \
             calcMode=\"discrete\" dur=\"{seconds}s\" repeatCount=\"indefinite\"/>"
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn svg(bytes_in_memory: usize) -> String {
        let mut picture = Picture::new(Buffer::with_lines(["ab"]), 4.0, false);
        picture.text = SpooledTempFile::new(bytes_in_memory);
        for line in ["ac", "ac", "ad"] {
            picture.add_frame(Buffer::with_lines([line])).unwrap();
        }
        let mut bytes = Vec::new();
        picture.write_svg(&mut bytes).unwrap();
        String::from_utf8(bytes).unwrap()
    }

    #[test]
    fn a_cell_is_written_once_for_as_long_as_it_lasts() {
        let svg = svg(MOST_BYTES_IN_MEMORY);
        assert_eq!(svg.matches(">a<").count(), 1);
        for (letter, times) in [
            (">b<", "0;0.0000;0.2500"),
            (">c<", "0;0.2500;0.7500"),
            (">d<", "0;0.7500;1.0000"),
        ] {
            let lines: Vec<_> = svg.lines().filter(|line| line.contains(letter)).collect();
            assert!(lines.len() == 1 && lines[0].contains(times), "{svg}");
        }
    }

    #[test]
    fn layers_in_a_temporary_file_give_the_same_picture() {
        assert_eq!(svg(10), svg(MOST_BYTES_IN_MEMORY));
    }
}
