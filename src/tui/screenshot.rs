//! The workbench without a terminal: a picture of it, and the cost of drawing it.

use std::time::Instant;

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;

use super::options::TerminalBackground;
use super::picture::Picture;
use super::state::App;
use super::theme::{ColourDepth, GlyphSet, Theme};
use super::workspace::ScenarioSource;
use super::{frame, terminal};
use crate::playback::PlayMode;
use crate::scenario::{Error, Problem};
use crate::text::round_to;

// The flags of `pairlab screenshot`. Clap would show a doc comment here as the command's help.
#[derive(clap::Args, Debug)]
pub struct ScreenshotOptions {
    /// The time on screen [default: the start]
    #[arg(long, value_name = "T")]
    at: Option<f64>,
    /// Keys to type first, such as 3o, or ':reach infected=200\n5'
    #[arg(long, default_value = "")]
    keys: String,
    /// Columns and rows
    #[arg(long, value_name = "WxH", default_value = "160x45")]
    size: String,
    /// The background
    #[arg(long, default_value = "dark")]
    theme: TerminalBackground,
    /// Make a moving picture, which plays from --at to this time
    #[arg(long, value_name = "T")]
    to: Option<f64>,
    /// Its frames
    #[arg(long, value_name = "N", default_value_t = 40, requires = "to", value_parser = clap::value_parser!(u16).range(2..=600))]
    frames: u16,
    /// How long it takes
    #[arg(long, value_name = "S", default_value_t = 10, requires = "to", value_parser = clap::value_parser!(u16).range(1..))]
    seconds: u16,
}

pub(super) const RICH: Theme = Theme {
    depth: ColourDepth::Truecolor,
    glyphs: GlyphSet::Braille,
    light: false,
    high_contrast: false,
};

pub fn screenshot(source: &ScenarioSource, shot: &ScreenshotOptions) -> Result<Picture, Error> {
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
        light: shot.theme == TerminalBackground::Light,
        ..RICH
    };
    let area = Rect::new(0, 0, width, height);
    let mut app = staged(
        source,
        shot.at,
        &shot.keys.replace("\\n", "\n").replace("\\t", "\t"),
        area,
    )?;
    let picture = |first_frame| Picture::new(first_frame, shot.seconds.into(), theme.light);
    let still = frame::show(&mut app, theme, area);
    let Some(to) = shot.to else {
        return Ok(picture(still));
    };
    app.screen.message = None;
    let start = app.playhead.start();
    let from = shot.at.unwrap_or(start);
    let mut moving_frame = |number: u16| {
        let time = from + (to - from) * f64::from(number) / f64::from(shot.frames - 1);
        app.go_to((start + round_to(time - start, 6)).max(start))?;
        settled(&mut app, theme, area);
        // Each frame is made while paused, but the status line must show a run that plays.
        let speed = app.playhead.speed;
        app.playhead.mode = PlayMode::Play { speed, until: to };
        let frame = frame::show(&mut app, theme, area);
        app.playhead.mode = PlayMode::Stay;
        Ok::<_, Error>(frame)
    };
    let mut picture = picture(moving_frame(0)?);
    for number in 1..shot.frames {
        picture.add_frame(moving_frame(number)?).map_err(|error| {
            Problem::new(
                format!(
                    "cannot keep so large a picture in the temporary folder: {}",
                    error.kind()
                ),
                "ask for fewer --frames or a smaller --size, or set TMPDIR to a folder with room",
            )
        })?;
    }
    Ok(picture)
}

/// Waits for the seek and the studies that the frame needs, and then draws it.
pub(super) fn settled(app: &mut App, theme: Theme, area: Rect) -> Buffer {
    app.finish_seeking();
    frame::show(app, theme, area);
    app.finish_studies();
    frame::show(app, theme, area)
}

/// Opens `source`, pauses at `time`, types `keys`, and waits for all the work that follows.
pub(super) fn staged(
    source: &ScenarioSource,
    time: impl Into<Option<f64>>,
    keys: &str,
    area: Rect,
) -> Result<App, Error> {
    let mut app = App::open(source)?;
    app.go_to(time.into().unwrap_or(app.playhead.start()))?;
    for key in keys.chars() {
        app.finish_seeking();
        frame::show(&mut app, RICH, area);
        app.finish_seeking();
        if key == '\n' {
            // The line may be an export of what is being worked out.
            app.finish_studies();
        }
        app.type_key(key);
    }
    settled(&mut app, RICH, area);
    Ok(app)
}

/// The time to draw and encode a 160×45 frame of `luo-set1`, bands and all.
///
/// # Errors
/// If the bundled scenario is broken.
pub fn seconds_per_frame() -> Result<f64, Error> {
    const FRAMES: u16 = 500;
    let area = Rect::new(0, 0, 160, 45);
    let mut app = staged(
        &ScenarioSource::new("luo-set1".into(), Vec::new()),
        3.0,
        "",
        area,
    )?;
    let shown = frame::show(
        &mut app,
        Theme {
            light: true,
            ..RICH
        },
        area,
    );
    let started = Instant::now();
    for _ in 0..FRAMES {
        std::hint::black_box(terminal::encode(
            Some(&shown),
            &frame::show(&mut app, RICH, area),
        ));
    }
    Ok(started.elapsed().as_secs_f64() / f64::from(FRAMES))
}
