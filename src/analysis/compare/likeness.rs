//! Whether a scenario's groups differ in anything that bears on the infection.
//!
//! If the groups of each sex are alike, then merging them gives the same mean field whoever pairs
//! with whom. A comparison of two mixing patterns can then show only chance, or the head start of
//! whichever group has the first cases.

use super::differences::differences;
use crate::model::{Compartment, GroupId, KindId, LISTED_DEGREES, PairingLaw};
use crate::scenario::{Axis, Method, PARAMETERS, Scenario, Setup, StartMode};

/// Shares of people that differ by less than this part of themselves differ only by rounding.
const ROUNDING: f64 = 0.02;

/// How little the groups of each sex differ.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum GroupLikeness {
    Alike,
    AlikeButForFirstCases,
}

impl GroupLikeness {
    /// `None` if the groups differ in something that matters, or it cannot be told that they do not.
    pub fn of(scenario: &Scenario) -> Option<Self> {
        if scenario.has_trends() {
            return None;
        }
        let mut setup = Setup::clone(&scenario.setup);
        // The mean field keeps the fractions of people that formulas give.
        setup.method = Method::MeanField;
        let layout = scenario.layout();
        let start = setup.initial_state();
        let sizes = start.group_sizes(layout);
        let sides = sides(&setup)?;
        let people = start.people(layout);
        let singles: Vec<f64> = start.singles(layout).collect();
        let is_even = |amount: &dyn Fn(usize) -> f64| {
            are_alike(&sides, ROUNDING, |group| amount(group) / sizes[group])
        };
        let is_listed = setup.start.beginning == StartMode::Listed;
        let mut has_even_cases = setup.start.beginning == StartMode::Endemic
            || layout.statuses().all(|status| {
                is_even(&|group| {
                    people[layout
                        .single(Compartment {
                            group: GroupId(group as u8),
                            status,
                        })
                        .index()]
                })
            });
        let mut is_alike = (!is_listed || is_even(&|group| singles[group]))
            && has_like_rates(&setup, &sides, &sizes, &singles);
        for edit in &scenario.edits {
            edit.apply(&mut setup);
            is_alike &= has_like_rates(&setup, &sides, &sizes, &singles)
                && edit
                    .campaigns
                    .iter()
                    .all(|it| are_alike(&sides, 0.0, |group| it.shares[group]));
            let seeded = |group| {
                edit.infect
                    .iter()
                    .filter(move |it| it.group.index() == group)
            };
            has_even_cases &= is_even(&|group| seeded(group).map(|it| it.people).sum());
        }
        is_alike.then_some(if has_even_cases {
            Self::Alike
        } else {
            Self::AlikeButForFirstCases
        })
    }

    /// The same for two scenarios, if they differ only in who pairs with whom.
    pub fn of_sides(a: &Scenario, b: &Scenario) -> Option<Self> {
        let is_mixing = |path: &str| {
            path.split('.').any(|part| part == "preference")
                || path.starts_with("pairing.rates") && has_same_pairing(a, b)
        };
        let differences = differences(a, b);
        let is_about_mixing =
            !differences.is_empty() && differences.iter().all(|[path, ..]| is_mixing(path));
        Self::of(a).filter(|&likeness| is_about_mixing && Self::of(b) == Some(likeness))
    }

    /// What follows for a comparison of mixing patterns, and what would make the question real.
    pub fn caution(self) -> &'static str {
        match self {
            Self::Alike => {
                "These groups differ in nothing that bears on the infection, so who pairs with whom \
                 cannot change its expected course. To make the question real, let them differ in how \
                 fast they pair, how long their pairs last, or their risk."
            }
            Self::AlikeButForFirstCases => {
                "These groups differ only in their first cases, so any effect comes from where those \
                 are. For more, let them differ in pairing, duration or risk."
            }
        }
    }
}

/// The groups of each side of the grid. `None` if there is only one on each, or if some mechanism
/// singles out particular groups.
fn sides(setup: &Setup) -> Option<[Vec<usize>; 2]> {
    let layout = &setup.model.layout;
    let sides: [Vec<usize>; 2] = [layout.rows().collect(), layout.columns().collect()];
    let is_whole_sides = |groups: &Vec<GroupId>| {
        are_alike(&sides, 0.0, |group| {
            f64::from(groups.contains(&GroupId(group as u8)))
        })
    };
    let is_plain = layout.visits.is_empty()
        && layout.moves.is_empty()
        && layout
            .contacts
            .iter()
            .flat_map(|contact| &contact.sides)
            .all(is_whole_sides)
        && are_alike(&sides, 0.0, |group| f64::from(layout.groups[group].replace));
    (is_plain && layout.couples() > 1).then_some(sides)
}

/// Whether `value` is the same, within a share of itself, for all the groups of each side.
fn are_alike(sides: &[Vec<usize>; 2], within: f64, value: impl Fn(usize) -> f64) -> bool {
    sides.iter().all(|side| {
        let is_like_first = |&group: &usize| {
            (value(group) - value(side[0])).abs() <= (within + 1e-8) * value(side[0]).abs()
        };
        side.iter().all(is_like_first)
    })
}

/// How fast a single of each group finds a partner under mass action.
fn mass_action_rates(setup: &Setup, singles: &[f64]) -> Vec<f64> {
    let layout = &setup.model.layout;
    let grid = &setup.model.kind(KindId::FIRST).pairing.mass_action;
    let mut rates = vec![0.0; singles.len()];
    for (couple, rate) in grid.iter().enumerate() {
        let width = layout.columns().len();
        let (row, column) = (couple / width, layout.columns().start + couple % width);
        rates[row] += rate * singles[column];
        rates[column] += rate * singles[row];
    }
    rates
}

/// Whether two grids of mass-action rates give each group as many partners.
fn has_same_pairing(a: &Scenario, b: &Scenario) -> bool {
    let singles: Vec<f64> = a.setup.initial_state().singles(a.layout()).collect();
    let is_mass_action = |side: &Scenario| {
        side.setup.model.kind(KindId::FIRST).pairing.law == PairingLaw::MassAction
    };
    a.layout() == b.layout() && is_mass_action(a) && is_mass_action(b) && {
        let [a, b] = [a, b].map(|side| mass_action_rates(&side.setup, &singles));
        a.iter().zip(b).all(|(a, b)| (a - b).abs() <= ROUNDING * a)
    }
}

/// Whether every rate is the same for all the groups of a sex, and for all their couples.
fn has_like_rates(setup: &Setup, sides: &[Vec<usize>; 2], sizes: &[f64], singles: &[f64]) -> bool {
    let layout = &setup.model.layout;
    let pairs_alike = setup
        .model
        .partnerships
        .iter()
        .all(|kind| match kind.pairing.law {
            PairingLaw::Activity | PairingLaw::Targets => true,
            PairingLaw::MassAction if !layout.has_named_kinds() => {
                let rates = mass_action_rates(setup, singles);
                are_alike(sides, ROUNDING, |group| rates[group])
            }
            PairingLaw::None | PairingLaw::Affinity | PairingLaw::MassAction => false,
        });
    let mut rates = PARAMETERS
        .iter()
        .filter(|it| it.in_use(setup) && !it.is_start() && !it.field.starts_with("preference"));
    pairs_alike
        && rates.all(|parameter| {
            let values = parameter.values(setup);
            let adds_people =
                parameter.field.contains("recruitment") || parameter.field.starts_with("births");
            let mut by_group = values.chunks(layout.groups.len());
            match parameter.axes {
                [Axis::Group, Axis::Group | Axis::Entered] => {
                    values.iter().all(|&value| value == values[0])
                }
                [.., Axis::Group] if adds_people => {
                    are_alike(sides, ROUNDING, |group| values[group] / sizes[group])
                }
                [.., Axis::Group] => {
                    by_group.all(|values| are_alike(sides, 0.0, |group| values[group]))
                }
                [.., Axis::Group, Axis::Degree] => values
                    .chunks(layout.groups.len() * LISTED_DEGREES)
                    .all(|lists| {
                        (0..LISTED_DEGREES).all(|degree| {
                            are_alike(sides, 0.0, |group| lists[group * LISTED_DEGREES + degree])
                        })
                    }),
                [Axis::Side { .. }, _] => values.iter().all(|&value| value == values[0]),
                [Axis::Status, Axis::Row, Axis::Column] => values
                    .chunks(layout.couples())
                    .all(|grid| grid.iter().all(|&rate| rate == grid[0])),
                _ => true,
            }
        })
}
