//! Each rate that varies with time, as a small curve and in words.

use crate::scenario::{Parameter, Scenario};
use crate::text::{fit, rounded, rounded_time};

const BLOCKS: [char; 8] = ['▁', '▂', '▃', '▄', '▅', '▆', '▇', '█'];
const SHOWN: usize = 24;
/// The least and the most are looked for at this many points between two that are shown.
const FINER: usize = 8;
const MOST_LINES: usize = 20;

/// A line for each formula that varies at the start or later, up to [`MOST_LINES`].
pub fn curves(scenario: &Scenario) -> Vec<String> {
    if !scenario.has_trends() {
        return Vec::new();
    }
    let layout = scenario.layout();
    let setups = [
        scenario.setup_at(scenario.setup.start_time),
        scenario.setup_at(f64::INFINITY),
    ];
    let mut lines = Vec::new();
    for parameter in Parameter::all(layout) {
        let formula_of = |index| {
            setups.iter().find_map(|setup| {
                setup
                    .formulas
                    .get(parameter.key, index)
                    .filter(|it| setup.formulas.varies(it))
            })
        };
        let formulas: Vec<_> = (0..parameter.values(&setups[0]).len())
            .map(formula_of)
            .collect();
        for (index, formula) in formulas.iter().enumerate() {
            let Some(formula) = formula
                .filter(|_| lines.len() < MOST_LINES && !formulas[..index].contains(formula))
            else {
                continue;
            };
            let Some(curve) = scenario.curve(parameter, index, ((SHOWN - 1) * FINER + 1) as u32)
            else {
                continue;
            };
            let is_whole =
                formulas.len() > 1 && formulas.iter().all(|other| *other == Some(formula));
            let path = if is_whole {
                parameter.name(layout)
            } else {
                parameter.path_of(layout, index)
            };
            lines.push(format!(
                "`{path}` follows \"{}\": {}",
                fit(&formula.text, 50),
                in_words(&curve)
            ));
        }
    }
    if !lines.is_empty() {
        lines.push("the lines below are for the rates at the start".into());
    }
    lines
}

fn in_words(curve: &[(f64, f64)]) -> String {
    let values = || curve.iter().map(|&(_, value)| value);
    let [least, most] = [
        values().fold(f64::INFINITY, f64::min),
        values().fold(f64::NEG_INFINITY, f64::max),
    ];
    let block = |value: f64| BLOCKS[((value - least) / (most - least) * 7.0).round() as usize];
    let picture: String = values().step_by(FINER).map(block).collect();
    let ends = [curve[0], curve[curve.len() - 1]];
    let [first, last] =
        ends.map(|(time, value)| format!("{} at {}", rounded(value, 3), rounded_time(time, 4)));
    let is_between_ends = ends[0].1.min(ends[1].1) <= least && most <= ends[0].1.max(ends[1].1);
    let range = if is_between_ends {
        String::new()
    } else {
        format!(
            ", and between about {} and {}",
            rounded(least, 3),
            rounded(most, 3)
        )
    };
    format!("{picture} from {first} to {last}{range}")
}
