//! Writing the fields `uncertain` and `draws`.

use super::values::block;
use crate::scenario::syntax::quoted;
use crate::scenario::uncertain::{PathDraws, Uncertainty};
use crate::text::exact;

const DRAWS_TO_A_LINE: usize = 10;

pub fn priors(uncertainty: &Uncertainty) -> Option<String> {
    let ranges = uncertainty
        .priors
        .iter()
        .map(|it| format!("{}: {}", quoted(&it.path), it.prior));
    let fixed = uncertainty
        .fixed
        .iter()
        .map(|path| format!("{}: Fixed", quoted(path)));
    let entries: Vec<String> = ranges.chain(fixed).collect();
    (!entries.is_empty()).then(|| format!("uncertain: {}", block('{', &entries, '}')))
}

pub fn draws(uncertainty: &Uncertainty) -> Option<String> {
    let entry = |draws: &PathDraws| {
        let numbers: Vec<String> = draws.values.iter().map(|&value| exact(value)).collect();
        let lines: Vec<String> = numbers
            .chunks(DRAWS_TO_A_LINE)
            .map(|line| line.join(", "))
            .collect();
        format!("{}: {}", quoted(&draws.path), block('[', &lines, ']'))
    };
    let entries: Vec<String> = uncertainty.draws.iter().map(entry).collect();
    (!entries.is_empty()).then(|| format!("draws: {}", block('{', &entries, '}')))
}
