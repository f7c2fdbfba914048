//! An ensemble's bands, as a tint behind the lines.
//!
//! A band has no characters of its own, since a row of partial blocks would read as one more curve.
//! Each cell is tinted by how much of it the 90% and the 50% regions cover. So an edge fades, a line
//! leaves no notch, and a band thinner than a row still shows, faintly.

use ratatui::layout::Rect;
use ratatui::style::Style;

use super::canvas::Canvas;
use super::plot::TerminalPlot;
use crate::export::{Band, LineRole};
use crate::tui::theme::Theme;

/// The heights of a band's five quantiles at `x`, in rows above the x axis.
fn heights(band: &Band, plot: &TerminalPlot, x: f64) -> Option<[f64; 5]> {
    let spans = |[a, b]: &&[(f64, [f64; 5]); 2]| a.0 != b.0 && (a.0 - x) * (b.0 - x) <= 0.0;
    let [(x0, a), (x1, b)] = band.points.array_windows().find(spans)?;
    let along = (x - x0) / (x1 - x0);
    let heights: [f64; 5] = std::array::from_fn(|at| a[at] + along * (b[at] - a[at]));
    let is_known = heights.iter().all(|height| height.is_finite());
    is_known.then(|| heights.map(|height| plot.y.offset(height)))
}

/// How strongly a band tints the cell that is `row` rows above the x axis, in steps up to
/// [`Theme::BAND_STEPS`]. Half of them are for the 90% region, and half for the 50%.
fn strength([lowest, low, median, high, highest]: [f64; 5], row: f64) -> u8 {
    let covered = |from: f64, to: f64| (to.min(row + 0.5) - from.max(row - 0.5)).max(0.0);
    let share = f64::midpoint(covered(lowest, highest), covered(low, high));
    let steps = (share * f64::from(Theme::BAND_STEPS)).round() as u8;
    let holds_median = highest > lowest && median.round() == row;
    steps.max(holds_median.into())
}

pub fn draw(canvas: &mut Canvas, plot: &TerminalPlot, bands: &[Band]) {
    let theme = canvas.theme;
    for offset in 1..plot.area.width {
        let x = plot.x.value(offset.into());
        let here: Vec<_> = bands
            .iter()
            .filter_map(|band| Some((band.role, heights(band, plot, x)?)))
            .collect();
        for row in 0..plot.area.height {
            let tints = here
                .iter()
                .map(|&(role, heights)| (role, strength(heights, row.into())));
            // Where two bands overlap, the cell is grey.
            let overlaid = |a: (LineRole, u8), b: (LineRole, u8)| {
                (if a.0 == b.0 { a.0 } else { LineRole::Ghost }, a.1.max(b.1))
            };
            let Some((role, strength)) =
                tints.filter(|(_, strength)| *strength > 0).reduce(overlaid)
            else {
                continue;
            };
            let cell = Rect::new(plot.area.x + offset, plot.area.bottom() - 1 - row, 1, 1);
            match theme.band(role, strength) {
                Some(tint) => canvas.restyle(cell, Style::new().bg(tint)),
                // With too few colours for a tint, a shade stands in. The x axis is left whole.
                None if row > 0 => {
                    let is_inner = 4 * strength > 3 * Theme::BAND_STEPS;
                    canvas.fill(
                        cell,
                        if is_inner { '▒' } else { '░' },
                        theme.role_style(role).not_bold(),
                    );
                }
                None => {}
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn column(heights: [f64; 5]) -> [u8; 7] {
        std::array::from_fn(|row| strength(heights, row as f64))
    }

    #[test]
    fn a_band_fades_at_its_edges_and_never_vanishes() {
        assert_eq!(column([0.5, 2.5, 3.0, 3.5, 4.8]), [0, 3, 3, 6, 3, 1, 0]);
        assert_eq!(column([2.98, 2.99, 3.0, 3.01, 3.02]), [0, 0, 0, 1, 0, 0, 0]);
        assert_eq!(column([3.0; 5]), [0; 7]);
    }
}
