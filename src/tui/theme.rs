//! Colours for every depth and background. The terminal's own text and background are kept.

use ratatui::style::{Color, Style};

use crate::export::{ColourScale, LineRole, is_dark};

/// How many colours the terminal has.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, clap::ValueEnum)]
pub enum ColourDepth {
    #[value(alias = "never")]
    None,
    #[value(name = "16")]
    Basic,
    #[value(name = "256")]
    Indexed,
    Truecolor,
}

/// The finest characters that the terminal's font can be trusted to have.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum GlyphSet {
    Ascii,
    Blocks,
    Braille,
}

/// What the terminal can show, and the styles that follow from it.
#[derive(Clone, Copy, Debug)]
pub struct Theme {
    pub depth: ColourDepth,
    pub glyphs: GlyphSet,
    pub light: bool,
    /// For the presenter view on a projector: nothing is drawn faintly.
    pub high_contrast: bool,
}

/// The colours of a chart's series, on a dark and on a light background. Each has the index of its
/// nearest among the 16 basic colours.
const SERIES: [[(u32, u8); 2]; 8] = [
    [(0xff_af5f, 11), (0xc0_4a00, 1)],
    [(0x87_c3f5, 14), (0x00_5faf, 4)],
    [(0x5f_ebbe, 10), (0x00_7a58, 2)],
    [(0xd7_9fff, 13), (0x87_3faf, 5)],
    [(0xf5_f06e, 3), (0x87_7800, 3)],
    [(0xff_7f8f, 9), (0xc8_1450, 9)],
    [(0x5f_87ff, 12), (0x00_96b4, 6)],
    [(0xe4_e4e4, 15), (0x30_3030, 0)],
];

/// The colour that is `share` of the way from one colour to another.
fn blend(from: u32, to: u32, share: f64) -> [u8; 3] {
    [0, 1, 2].map(|part| {
        (f64::from(rgb(from)[part]) * (1.0 - share) + f64::from(rgb(to)[part]) * share) as u8
    })
}

impl Theme {
    /// The steps of a heatmap's colours. Fewer steps mean fewer cells to send when values move.
    const SHADES: f64 = 11.0;
    /// The steps of a band's tint.
    pub const BAND_STEPS: u8 = 6;

    fn colour(self, rgb: [u8; 3], basic: u8) -> Color {
        match self.depth {
            ColourDepth::None => Color::Reset,
            ColourDepth::Basic => Color::Indexed(basic),
            ColourDepth::Indexed => Color::Indexed(nearest_index(rgb)),
            ColourDepth::Truecolor => Color::Rgb(rgb[0], rgb[1], rgb[2]),
        }
    }

    fn text(self, on_dark: (u32, u8), on_light: (u32, u8)) -> Style {
        let (hex, basic) = if self.light { on_light } else { on_dark };
        Style::new().fg(self.colour(rgb(hex), basic))
    }

    pub fn faint(self) -> Style {
        if self.high_contrast {
            Style::new().fg(Color::Reset)
        } else {
            self.text((0x9a_a4b0, 7), (0x57_606a, 8))
        }
    }

    pub fn rule(self) -> Style {
        self.text((0x58_606c, 8), (0xa8_b0b8, 8))
    }

    pub fn accent(self) -> Style {
        self.text((0x5f_d7ff, 14), (0x00_5faf, 4)).bold()
    }

    pub fn warning(self) -> Style {
        self.text((0xff_d75f, 11), (0xaf_3a00, 1)).bold()
    }

    /// The style of the newly infected, who must stand out among the infected.
    pub fn alarm(self) -> Style {
        self.text((0xff_5f87, 9), (0xd7_005f, 5)).bold()
    }

    pub fn role_style(self, role: LineRole) -> Style {
        match role {
            LineRole::Main => self.text((0xff_af5f, 11), (0xc0_4a00, 1)).bold(),
            LineRole::Other | LineRole::Ensemble => self.text((0x87_c3f5, 14), (0x00_5faf, 4)),
            LineRole::MeanField => self.text((0x5f_ebbe, 10), (0x00_7a58, 2)),
            LineRole::Data => Style::new().fg(Color::Reset).bold(),
            LineRole::Series(number) => {
                let [on_dark, on_light] = SERIES[usize::from(number) % SERIES.len()];
                self.text(on_dark, on_light).bold()
            }
            LineRole::Ghost => self.text((0xc6_c6d0, 7), (0x50_5058, 8)),
        }
    }

    /// The tint of a band, at a `strength` from 1 to [`Self::BAND_STEPS`]. `None` if the terminal has
    /// too few colours.
    pub fn band(self, role: LineRole, strength: u8) -> Option<Color> {
        let [on_dark, on_light] = match role {
            LineRole::Series(number) => {
                SERIES[usize::from(number) % SERIES.len()].map(|(hue, _)| hue)
            }
            LineRole::Main => [0xff_9020, 0xff_7800],
            LineRole::Ghost => [0x90_909c, 0x80_8088],
            LineRole::Other | LineRole::Ensemble | LineRole::MeanField | LineRole::Data => {
                [0x30_90ff, 0x20_84f0]
            }
        };
        let (paper, hue) = if self.light {
            (0xff_ffff, on_light)
        } else {
            (0x14_161a, on_dark)
        };
        let share = 0.08 + 0.38 * f64::from(strength) / f64::from(Self::BAND_STEPS);
        (self.depth >= ColourDepth::Indexed).then(|| self.colour(blend(paper, hue, share), 0))
    }

    /// The style of a heatmap's cell at `level`, from 0 to 1: a background, and text that can be
    /// read on it.
    pub fn heat(self, scale: ColourScale, level: f64) -> Style {
        let shades = if scale == ColourScale::Diverging {
            Self::SHADES - 1.0
        } else {
            Self::SHADES
        };
        // Counts are coloured by their square roots, so that a few infected still show beside many
        // who are not.
        let level = if matches!(scale, ColourScale::Healthy | ColourScale::Infected) {
            level.sqrt()
        } else {
            level
        };
        let level = (level.clamp(0.0, 1.0) * shades).round() / shades;
        let strength = if scale == ColourScale::Diverging {
            (2.0 * level - 1.0).abs()
        } else {
            level
        };
        let (back, basic): (_, &[u8]) = match (scale, self.light) {
            (ColourScale::Sequential, false) => (scale.colour(level), &[4, 6, 2, 11]),
            (ColourScale::Sequential, true) => (
                colorous::YELLOW_GREEN_BLUE
                    .eval_continuous(0.1 + 0.8 * level)
                    .into_array(),
                &[11, 10, 6, 4],
            ),
            (ColourScale::Diverging, true) => (scale.colour(level), &[4, 14, 7, 11, 1]),
            (ColourScale::Diverging, false) => (
                blend(
                    0x30_3036,
                    if level < 0.5 { 0x50_a8ff } else { 0xff_9440 },
                    strength,
                ),
                &[14, 4, 0, 1, 11],
            ),
            (ColourScale::Healthy, false) => (blend(0x1c_2838, 0x3c_8cdc, level), &[4, 4, 6]),
            (ColourScale::Infected, false) => (blend(0x5a_2c14, 0xff_a040, level), &[1, 1, 11]),
            (ColourScale::Healthy, true) => (scale.colour(level), &[14, 14, 4]),
            (ColourScale::Infected, true) => (scale.colour(0.15 + 0.85 * level), &[11, 11, 1]),
        };
        let basic = basic[((level * basic.len() as f64) as usize).min(basic.len() - 1)];
        let dark = if self.depth == ColourDepth::Basic {
            matches!(basic, 0 | 1 | 4)
        } else {
            is_dark(back)
        };
        let text = match self.depth {
            ColourDepth::None => {
                return if strength > 0.5 {
                    Style::new().bold()
                } else {
                    Style::new()
                };
            }
            ColourDepth::Basic => [0, 15],
            ColourDepth::Indexed | ColourDepth::Truecolor => [16, 231],
        };
        Style::new()
            .bg(self.colour(back, basic))
            .fg(Color::Indexed(text[usize::from(dark)]))
    }
}

fn rgb(hex: u32) -> [u8; 3] {
    let [_, red, green, blue] = hex.to_be_bytes();
    [red, green, blue]
}

/// The red, green and blue of one of the 256 indexed colours, as xterm has them.
pub fn indexed_rgb(index: u8) -> [u8; 3] {
    let level = |step: u8| if step == 0 { 0 } else { 55 + 40 * step };
    match index {
        7 => [229; 3],
        8 => [127; 3],
        0..16 => [1, 2, 4].map(|bit| {
            if index & bit == 0 {
                0
            } else if index < 8 {
                205
            } else {
                255
            }
        }),
        16..232 => [(index - 16) / 36, (index - 16) / 6 % 6, (index - 16) % 6].map(level),
        _ => [8 + 10 * (index - 232); 3],
    }
}

fn nearest_index(rgb: [u8; 3]) -> u8 {
    let [red, green, blue] = rgb.map(|part| {
        if part < 48 {
            0
        } else {
            (part.max(75) - 35) / 40
        }
    });
    let grey = 232
        + (rgb
            .iter()
            .map(|&part| u16::from(part))
            .sum::<u16>()
            .saturating_sub(9)
            / 30)
            .min(23) as u8;
    let distance = |index: &u8| {
        indexed_rgb(*index)
            .iter()
            .zip(rgb)
            .map(|(a, b)| u32::from(a.abs_diff(b)).pow(2))
            .sum::<u32>()
    };
    [16 + 36 * red + 6 * green + blue, grey]
        .into_iter()
        .min_by_key(distance)
        .unwrap_or(grey)
}
