//! Whether a column of counts is new in each period or a running total, and what to do with the
//! corrections in either.

use super::measurements::Measurement;
use crate::tables::cells::CellFault;
use crate::tables::cells::words::{fold, mentions};
use crate::text::exact;

/// What a column's values are, with respect to time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Accumulation {
    /// A state at one time, such as a prevalence.
    Level,
    /// The events in each period.
    New,
    /// The events so far.
    Total,
}

/// Whether a fall of this size can be a correction of the `total` before it.
fn is_correction(fall: f64, total: f64) -> bool {
    fall <= total && fall <= (0.1 * total).max(2.0)
}

/// The first of the rows, which are in order of time, that is too far below an earlier one for them
/// to be a running total.
pub fn first_fall(rows: &[Measurement]) -> Option<&Measurement> {
    let mut highest = 0.0_f64;
    rows.iter()
        .filter(|row| row.datum.at_most.is_none())
        .find(|row| {
            highest = highest.max(row.datum.value);
            !is_correction(highest - row.datum.value, highest)
        })
}

/// What the counts under `label` are, and whether the other reading is possible too. `is_named` says
/// whether the label is the observable's own name, as in pairlab's output, where it is a total.
pub fn guess(label: &str, is_named: bool, rows: &[Measurement]) -> (Accumulation, bool) {
    let says_new = mentions(
        label,
        "new newly daily weekly monthly quarterly annual yearly incident incidence",
    );
    let says_running = mentions(label, "cumulative cum cumul cumulated running")
        || fold(label).contains("to date");
    let ends = [rows.first(), rows.last()].map(|row| row.map_or(0.0, |row| row.datum.value));
    if first_fall(rows).is_some() || ends[1] < ends[0] || says_new && !says_running {
        (Accumulation::New, false)
    } else if says_running {
        (Accumulation::Total, false)
    } else if is_named || mentions(label, "total") {
        (Accumulation::Total, true)
    } else {
        (Accumulation::New, true)
    }
}

/// Takes each small negative count off the periods before it, which become one longer period.
/// Returns how many there were. The rows are in order of time.
pub fn absorb_corrections(rows: &mut Vec<Measurement>) -> Result<usize, CellFault> {
    let mut kept: Vec<Measurement> = Vec::new();
    let (mut total, mut corrections) = (0.0, 0);
    for mut row in std::mem::take(rows) {
        let value = row.datum.value;
        if value < 0.0 && !is_correction(-value, total) {
            let cause = format!(
                "{} is too large to be a correction of the {} counted before it",
                exact(value),
                exact(total)
            );
            return Err(row.spot.fault(
                cause,
                "correct the earlier counts themselves, or leave the cell empty",
            ));
        }
        total += row.datum.at_most.unwrap_or(value);
        corrections += usize::from(value < 0.0);
        while let Some(before) = kept.pop_if(|before| {
            row.datum.value < 0.0
                && Some(before.datum.time) == row.datum.since
                && before.datum.at_most.is_none()
        }) {
            row.datum.since = before.datum.since;
            row.datum.value += before.datum.value;
            row.printed = exact(row.datum.value);
        }
        // A correction of a period that is missing has nothing to be taken from.
        if row.datum.value >= 0.0 {
            kept.push(row);
        }
    }
    *rows = kept;
    Ok(corrections)
}
