//! The workbench without a terminal: a picture of it, and the cost of drawing it.

use std::fmt::Write;
use std::time::Instant;

use ratatui::buffer::{Buffer, Cell};
use ratatui::layout::Rect;
use ratatui::style::{Color, Modifier};
use unicode_width::UnicodeWidthStr;

use super::app::{App, Source};
use super::options::Backdrop;
use super::theme::{Depth, Glyphs, Theme, indexed_rgb};
use super::{draw, terminal};
use crate::export::escaped;
use crate::scenario::{Error, Problem};

#[derive(clap::Args, Debug)]
pub struct Shot {
    /// The time on screen
    #[arg(long, value_name = "T", default_value_t = 0.0)]
    at: f64,
    /// Keys to type first, such as 3o, or ':reach infected=200\n5'
    #[arg(long, default_value = "")]
    keys: String,
    /// Columns and rows
    #[arg(long, value_name = "WxH", default_value = "160x45")]
    size: String,
    /// The background
    #[arg(long, default_value = "dark")]
    theme: Backdrop,
}

pub(super) const RICH: Theme = Theme {
    depth: Depth::Truecolor,
    glyphs: Glyphs::Braille,
    light: false,
    stark: false,
};

pub fn screenshot(source: &Source, shot: &Shot) -> Result<String, Error> {
    let side = |text: &str| text.parse().ok().filter(|side| (1..=500).contains(side));
    let size = shot
        .size
        .split_once('x')
        .and_then(|(width, height)| side(width).zip(side(height)));
    let (width, height) = size.ok_or_else(|| {
        Problem::new(
            format!("`{}` is not a size", shot.size),
            "write one such as 120x36",
        )
    })?;
    let theme = Theme {
        light: shot.theme == Backdrop::Light,
        ..RICH
    };
    let area = Rect::new(0, 0, width, height);
    let mut app = staged(
        source,
        shot.at,
        &shot.keys.replace("\\n", "\n").replace("\\t", "\t"),
        area,
    )?;
    Ok(svg(&draw::frame(&mut app, theme, area), theme.light))
}

/// The app paused at `time`, after `keys`, with all its work done.
pub(super) fn staged(source: &Source, time: f64, keys: &str, area: Rect) -> Result<App, Error> {
    let mut app = App::open(source)?;
    app.goto(time)?;
    for key in keys.chars() {
        app.finish_seeking();
        draw::frame(&mut app, RICH, area);
        if key == '\n' {
            // The line may be an export of what is being worked out.
            app.studies.finish();
        }
        app.type_key(key);
    }
    app.finish_seeking();
    draw::frame(&mut app, RICH, area);
    app.studies.finish();
    Ok(app)
}

/// The time to draw and encode a 160×45 frame of `luo-set1`, bands and all.
///
/// # Errors
/// If the bundled scenario is broken.
pub fn seconds_per_frame() -> Result<f64, Error> {
    let area = Rect::new(0, 0, 160, 45);
    let mut app = staged(&Source::new("luo-set1".into(), Vec::new()), 3.0, "", area)?;
    let shown = draw::frame(
        &mut app,
        Theme {
            light: true,
            ..RICH
        },
        area,
    );
    let started = Instant::now();
    for _ in 0..500 {
        std::hint::black_box(terminal::encode(
            Some(&shown),
            &draw::frame(&mut app, RICH, area),
        ));
    }
    Ok(started.elapsed().as_secs_f64() / 500.0)
}

/// Each cell is 8 by 16 units. Blocks and braille are drawn as shapes, so that any font will do.
fn svg(frame: &Buffer, light: bool) -> String {
    let (paper, ink) = if light {
        ([255; 3], [27, 31, 36])
    } else {
        ([18, 20, 24], [228, 230, 235])
    };
    let hex = |[red, green, blue]: [u8; 3]| format!("#{red:02x}{green:02x}{blue:02x}");
    let colours = |cell: &Cell| {
        let [fore, back] =
            [(cell.fg, ink), (cell.bg, paper)].map(|(colour, default)| match colour {
                Color::Rgb(red, green, blue) => hex([red, green, blue]),
                Color::Indexed(index) => hex(indexed_rgb(index)),
                _ => hex(default),
            });
        if cell.modifier.contains(Modifier::REVERSED) {
            [back, fore]
        } else {
            [fore, back]
        }
    };
    let mut backs = String::new();
    let mut marks = String::new();
    for (row, cells) in frame.content.chunks(frame.area.width.into()).enumerate() {
        let mut x = 0;
        let y = 16 * row;
        for run in cells.chunk_by(|a, b| a.style() == b.style()) {
            let [fore, back] = colours(&run[0]);
            if back != hex(paper) {
                write!(
                    backs,
                    r#"<rect x="{x}" y="{y}" width="{}" height="16" fill="{back}"/>"#,
                    8 * run.len()
                )
                .ok();
            }
            let mut path = String::new();
            let mut text = String::new();
            for symbol in run.iter().map(Cell::symbol) {
                match shapes(symbol) {
                    Some(shapes) => path.extend(shapes.iter().map(|[left, top, w, h]| {
                        format!("M{} {}h{w}v{h}h-{w}z", x + left, y + top)
                    })),
                    None => drop(write!(
                        text,
                        r#"<tspan x="{}">{}</tspan>"#,
                        x + 4 * symbol.width(),
                        escaped(symbol)
                    )),
                }
                x += 8;
            }
            let weight = if run[0].modifier.contains(Modifier::BOLD) {
                r#" font-weight="bold""#
            } else {
                ""
            };
            marks.extend(
                (!path.is_empty()).then(|| format!("<path d=\"{path}\" fill=\"{fore}\"/>\n")),
            );
            marks.extend((!text.is_empty()).then(|| {
                format!(
                    "<text y=\"{}\" fill=\"{fore}\"{weight}>{text}</text>\n",
                    y + 12
                )
            }));
        }
    }
    let width = 8 * frame.area.width + 16;
    let height = 16 * frame.area.height + 16;
    let paper = hex(paper);
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" viewBox=\"-8 -8 {width} {height}\" \
         font-family=\"DejaVu Sans Mono, Menlo, Consolas, monospace\" font-size=\"13\" text-anchor=\"middle\">\n\
         <rect x=\"-8\" y=\"-8\" width=\"{width}\" height=\"{height}\" fill=\"{paper}\"/>\n\
         <g shape-rendering=\"crispEdges\">{backs}</g>\n{marks}</svg>\n"
    )
}

/// The rectangles that make up a symbol, unless it is left to the font.
fn shapes(symbol: &str) -> Option<Vec<[usize; 4]>> {
    let c = symbol.chars().next()?;
    Some(match c {
        ' ' => Vec::new(),
        '─' => vec![[0, 8, 8, 1]],
        '━' => vec![[0, 7, 8, 3]],
        '■' => vec![[0, 4, 8, 8]],
        '▀' => vec![[0, 0, 8, 8]],
        '▁'..='█' => vec![[
            0,
            16 - 2 * (c as usize - 0x2580),
            8,
            2 * (c as usize - 0x2580),
        ]],
        '\u{2800}'..='\u{28ff}' => {
            let dots =
                (0..8).filter(|dot| c as u32 & u32::from(draw::BRAILLE[dot % 2][dot / 2]) != 0);
            dots.map(|dot| [1 + 4 * (dot % 2), 1 + 4 * (dot / 2), 2, 2])
                .collect()
        }
        _ => return None,
    })
}
