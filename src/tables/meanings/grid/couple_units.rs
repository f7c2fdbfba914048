//! Whether the numbers in a table of couples are counts, and so whether they can give intervals.

use crate::tables::cells::words::mentions;
use crate::tables::cells::{CellAddress, CellFault, Sheet, SheetRow};
use crate::text::count;

/// Few surveys have more couples than this, so a larger total has probably been grossed up.
const MOST_SURVEYED: f64 = 200_000.0;

/// What the numbers of a table of couples are.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum CoupleUnits {
    Counts,
    /// Percentages or shares of all couples.
    Shares,
    /// Weighted counts, from a sample of unknown size.
    Weighted,
    /// The sums of a survey's weights, with its number of couples and their effective number.
    Survey {
        surveyed: f64,
        effective: f64,
    },
}

/// Whether each of `parts` sums to 100, or each to 1, as nearly as rounding allows.
fn are_whole_shares(parts: &[Vec<f64>], is_whole: bool) -> bool {
    let sums_to = |whole: f64| {
        let rounding = if is_whole || whole == 1.0 {
            0.005
        } else {
            0.0005
        };
        let is_near = |part: &Vec<f64>| {
            (part.iter().sum::<f64>() / whole - 1.0).abs()
                <= (rounding * part.len() as f64).clamp(0.003, 0.03)
        };
        parts.iter().all(is_near)
    };
    sums_to(100.0) || !is_whole && sums_to(1.0)
}

/// The units of a grid of `values`, `width` to a row, which are at `spots`.
///
/// # Errors
/// If they are percentages of each row or column, which have lost the sizes of one sex's groups.
pub fn units_of(
    sheet: &Sheet,
    spots: &[CellAddress],
    values: &[f64],
    width: usize,
    warnings: &mut Vec<String>,
) -> Result<CoupleUnits, CellFault> {
    let is_whole = values.iter().all(|value| value.fract() == 0.0);
    let mut cells = sheet.rows.iter().take(8).flat_map(SheetRow::filled);
    let says_percent = cells.any(|cell| {
        cell.text.ends_with(['%', ')']) && cell.text.contains('%')
            || mentions(&cell.text, "percent percentage percentages")
    });
    let is_fractional = !is_whole || says_percent;
    let by_man: Vec<Vec<f64>> = values.chunks(width).map(<[f64]>::to_vec).collect();
    let by_woman: Vec<Vec<f64>> = (0..width)
        .map(|at| by_man.iter().map(|row| row[at]).collect())
        .collect();
    for (parts, sex) in [(&by_man, "men"), (&by_woman, "women")] {
        if parts.len() > 1 && are_whole_shares(parts, is_whole) {
            let cause = format!(
                "each group of {sex} sums to 100%, so the table does not say how large those groups are"
            );
            if is_fractional {
                return Err(spots[0].fault(
                    cause,
                    "give the counts of couples, or multiply each group's percentages by its size",
                ));
            }
            warnings.push(format!("each group of {sex} sums to about 100; these were taken for counts, but if they are percentages, give the counts instead"));
            break;
        }
    }
    let total: f64 = values.iter().sum();
    Ok(
        if is_fractional && are_whole_shares(&[values.to_vec()], is_whole) {
            CoupleUnits::Shares
        } else if !is_whole {
            CoupleUnits::Weighted
        } else {
            if total > MOST_SURVEYED {
                warnings.push(format!("the table has {} couples; if those are grossed up from a survey, give its size with --couples N", count(total)));
            }
            CoupleUnits::Counts
        },
    )
}
