//! A running total as its increments, whose errors are independent where its own are not.

use crate::scenario::Observation;

/// The rise from each of these totals to the next, with the first counted from the run's `start`.
///
/// A total that a later one falls below has been corrected. It is left out, so that the next
/// increment spans both periods.
pub fn increments(mut totals: Vec<Observation>, start: f64) -> Vec<Observation> {
    totals.sort_by(|a, b| a.time.total_cmp(&b.time));
    let mut kept: Vec<Observation> = Vec::new();
    for total in totals {
        let is_replaced =
            |last: &mut Observation| last.value > total.value || last.time == total.time;
        while kept.pop_if(is_replaced).is_some() {}
        kept.push(total);
    }
    let (mut since, mut before) = (start, 0.0);
    let mut rises = Vec::new();
    for total in kept {
        let (time, value) = (total.time, total.value);
        // A total at the start is only the baseline for the next.
        if time > start {
            rises.push(Observation {
                since: Some(since),
                value: value - before,
                ..total
            });
        }
        (since, before) = (time, value);
    }
    rises
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_corrected_total_is_spanned_by_the_next_increment() {
        let totals = [
            (0.0, 2.0),
            (3.0, 28.0),
            (1.0, 10.0),
            (2.0, 30.0),
            (4.0, 50.0),
        ];
        let totals = totals.map(|(time, value)| Observation::new(time, "infections", value));
        let rises = increments(totals.into(), 0.0);
        let rises: Vec<_> = rises
            .iter()
            .map(|it| (it.since, it.time, it.value))
            .collect();
        assert_eq!(
            rises,
            [
                (Some(0.0), 1.0, 8.0),
                (Some(1.0), 3.0, 18.0),
                (Some(3.0), 4.0, 22.0)
            ]
        );
    }
}
