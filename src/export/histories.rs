//! The figures made from individual histories: the transmission tree, and three distributions.

use super::{Chart, Line, LineRole, histogram, time_label};
use crate::analysis::{LineList, RunningMoments, SpreadStatistics};
use crate::engine::PersonNumber;
use crate::scenario::Setup;
use crate::text::{count, percent, rounded};

const BINS: usize = 25;
/// With more transmissions than this, the lines of a transmission tree would touch.
const MOST_IN_TREE: usize = 120;

/// The transmission tree of the first cases. Each case is a line that branches from its
/// infector's. The chain of transmission through the `selected` person is highlighted.
pub fn tree_chart(line_list: &LineList, setup: &Setup, selected: Option<PersonNumber>) -> Chart {
    // First cases that infect nobody early on would use up the rows, so only transmissions are counted.
    let mut transmissions =
        (0..line_list.cases.len()).filter(|&case| line_list.cases[case].source.is_some());
    let cases = &line_list.cases[..transmissions
        .nth(MOST_IN_TREE)
        .unwrap_or(line_list.cases.len())];
    let parent = |case: usize| cases[case].source.map(|source| source.parent);
    // A case always comes after its infector. So one pass backwards gives the size of each subtree,
    // and one pass forwards gives each subtree its rows.
    let mut sizes = vec![1.0; cases.len()];
    let mut last_offspring: Vec<f64> = cases.iter().map(|case| case.time).collect();
    for case in (0..cases.len()).rev() {
        if let Some(parent) = parent(case) {
            sizes[parent] += sizes[case];
            last_offspring[parent] = last_offspring[parent].max(cases[case].time);
        }
    }
    let stub = cases
        .last()
        .map_or(0.0, |last| (last.time - cases[0].time) / 60.0);
    let chain = selected
        .map(|person| line_list.chain_of(person))
        .unwrap_or_default();
    let mut lines = [
        ("", LineRole::Ensemble),
        ("the selected person's chain", LineRole::Main),
    ]
    .map(|(name, role)| Line {
        name: name.into(),
        role,
        points: Vec::new(),
    });
    let mut rows = vec![0.0; cases.len()];
    let mut next_free = vec![0.0; cases.len()];
    let mut next_root = cases.len() as f64;
    for (index, case) in cases.iter().enumerate() {
        if parent(index).is_none() && sizes[index] == 1.0 && cases.len() > MOST_IN_TREE {
            continue;
        }
        let top = parent(index).map_or(&mut next_root, |parent| &mut next_free[parent]);
        let own_top = *top;
        *top -= sizes[index];
        next_free[index] = own_top;
        rows[index] = own_top - sizes[index];
        let from = parent(index).map_or(rows[index], |parent| rows[parent]);
        let points = &mut lines[usize::from(chain.get(index) == Some(&true))].points;
        points.extend([
            (case.time, from),
            (case.time, rows[index]),
            (last_offspring[index].max(case.time + stub), rows[index]),
            (case.time, f64::NAN),
        ]);
    }
    let all = count(line_list.cases.len() as f64);
    let shown = if cases.len() < line_list.cases.len() {
        format!("the first {} of {all}", cases.len())
    } else {
        all
    };
    Chart {
        title: format!("who infected whom: {shown} cases"),
        x_label: time_label(setup),
        hides_y: true,
        lines: lines
            .into_iter()
            .filter(|line| !line.points.is_empty())
            .collect(),
        ..Chart::default()
    }
}

fn distribution(what: &str, x_label: &str, of: &str, values: &[f64]) -> Chart {
    let mean = values.iter().copied().collect::<RunningMoments>().mean();
    let mut chart = histogram(
        format!("{what}: mean {}", rounded(mean, 3)),
        x_label,
        values,
        BINS,
    );
    chart.y_label = format!("share of {of}");
    // Centre each bar on its whole number, and not between that number and the next.
    if values.iter().all(|value| value.fract() == 0.0) {
        for [left, right, _] in &mut chart.bars {
            *left -= 0.5;
            *right -= 0.5;
        }
    }
    chart
}

pub fn partners_chart(line_list: &LineList) -> Chart {
    let partners: Vec<f64> = line_list
        .lives
        .iter()
        .map(|life| life.partners.into())
        .collect();
    distribution("partners", "partnerships so far", "people", &partners)
}

pub fn secondary_chart(spread: &SpreadStatistics) -> Chart {
    distribution(
        "people infected by a case",
        "different people so far",
        "cases",
        &spread.secondary_cases,
    )
}

pub fn generation_chart(spread: &SpreadStatistics, setup: &Setup) -> Chart {
    distribution(
        "generation interval",
        &format!("{}s", setup.unit),
        "infections",
        &spread.generation_intervals,
    )
}

/// Sentences on the secondary cases, to be read beside `r0`. They tell infections from people
/// infected, since `r0` counts every infection, even of the same partner again.
pub fn spread_sentences(spread: &SpreadStatistics) -> Vec<String> {
    if spread.early_cases == 0 {
        return vec!["Nobody has been infected.".into()];
    }
    let [infections, people] =
        [spread.early_infections, spread.early_people].map(|mean| rounded(mean, 3));
    let unfinished = match spread.early_unfinished {
        0 => String::new(),
        cases => format!(" so far, and {cases} are still infected"),
    };
    vec![
        format!(
            "The first {} cases caused {infections} infections each, in {people} different \
             people{unfinished}.",
            spread.early_cases
        ),
        format!(
            "{} of all infections passed between two people who had passed it before.",
            percent(spread.repeats)
        ),
    ]
}
