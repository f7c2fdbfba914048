//! A chart's legend.

use ratatui::layout::Rect;
use ratatui::style::Style;

use super::canvas::{Canvas, take_left, take_top, width_of};
use super::plot::glyph;
use crate::export::{Chart, LineRole};
use crate::tui::theme::Theme;

/// One entry of a legend.
struct LegendKey {
    sample: String,
    style: Style,
    name: String,
}

impl LegendKey {
    fn width(&self) -> u16 {
        width_of(&self.sample) + width_of(&self.name) + 3
    }
}

/// Draws the legend at the top of `area`, and returns the rest.
pub fn draw(canvas: &mut Canvas, mut area: Rect, chart: &Chart) -> Rect {
    for row in rows_of_keys(chart, canvas.theme, area) {
        draw_keys(canvas, take_top(&mut area, 1), &row);
    }
    area
}

/// The legend's entries, row by row. Rows are dropped only if the plot would get too little room.
fn rows_of_keys(chart: &Chart, theme: Theme, area: Rect) -> Vec<Vec<LegendKey>> {
    let line_key = |role: LineRole, name: &str| {
        let dots = match role {
            LineRole::Main | LineRole::Series(_) => [0x36, 0x36],
            LineRole::MeanField => [0x12, 0x02],
            LineRole::Ghost => [0x02, 0x02],
            LineRole::Other | LineRole::Ensemble | LineRole::Data => [0x12, 0x12],
        };
        let sample = dots
            .iter()
            .map(|&dots| {
                glyph(
                    theme,
                    role,
                    if theme.high_contrast {
                        dots & 0x12
                    } else {
                        dots
                    },
                )
            })
            .collect();
        LegendKey {
            sample,
            style: theme.role_style(role),
            name: name.into(),
        }
    };
    let mut keys: Vec<LegendKey> = chart
        .lines
        .iter()
        .map(|line| line_key(line.role, &line.name))
        .collect();
    keys.sort_by_key(|key| key.style != theme.role_style(LineRole::Main));
    keys.extend(chart.dots.iter().map(|dots| LegendKey {
        sample: "●".into(),
        ..line_key(dots.role, &dots.name)
    }));
    let first_band = keys.iter().filter(|key| !key.name.is_empty()).count();
    for band in &chart.bands {
        let mut key = line_key(band.role, &band.name);
        key.style.bg = theme.band(band.role, Theme::BAND_STEPS);
        if theme.high_contrast && !chart.lines.is_empty() {
            key.sample = if key.style.bg.is_some() {
                "  "
            } else {
                "▒▒"
            }
            .into();
        }
        keys.push(key);
    }
    keys.retain(|key| !key.name.is_empty());
    let shares = if theme.high_contrast {
        ": 50%, 90%"
    } else {
        ": median, 50%, 90%"
    };
    if keys.len() > first_band
        && keys.iter().map(LegendKey::width).sum::<u16>() + width_of(shares) <= area.width
        && let Some(last) = keys.last_mut()
    {
        last.name += shares;
    }
    let mut rows: Vec<Vec<LegendKey>> = Vec::new();
    for key in keys {
        match rows.last_mut() {
            Some(row)
                if row.iter().map(LegendKey::width).sum::<u16>() + key.width()
                    <= area.width + 2 =>
            {
                row.push(key)
            }
            _ => rows.push(vec![key]),
        }
    }
    rows.truncate(usize::from(area.height.saturating_sub(4).div_ceil(2)).min(6));
    rows
}

fn draw_keys(canvas: &mut Canvas, mut area: Rect, keys: &[LegendKey]) {
    for key in keys {
        area = canvas.left(area, &key.sample, key.style);
        area = canvas.left(area, &format!(" {}", key.name), canvas.theme.faint());
        take_left(&mut area, 2);
    }
}
