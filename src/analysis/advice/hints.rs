//! Hints at a mechanism that may suit better than the one that a scenario uses.

use crate::model::Preference;
use crate::scenario::{Method, Setup};

/// From this population on, the speed of a run is worth a hint.
const MANY_PEOPLE: f64 = 1e5;

/// Hints for a model that uses one mechanism where its author may have meant another.
pub fn hints(setup: &Setup, later: &Setup) -> Vec<&'static str> {
    let model = &setup.model;
    let layout = &*model.layout;
    let mut hints = Vec::new();
    if model.joint_recovery > 0.0 || later.model.joint_recovery > 0.0 {
        hints.push(
            "`joint_recovery` adds cures, and overstates partner notification; for that, give a \
             transition a `partner` clause",
        );
    }
    if layout
        .visits
        .iter()
        .any(|visit| !layout.groups[visit.visited.index()].never_pairs)
    {
        hints.push(
            "`visits` reach only the singles of the visited group; for casual partners of anyone, \
             use `contacts`",
        );
    }
    if model.has_only_instant_pairs()
        && setup.method == Method::Exact
        && setup.initial_state().population(layout) >= MANY_PEOPLE
    {
        hints.push(
            "with `dissolution: inf`, exact runs spend their time on meetings that pass nothing; \
             `contacts` in place of `pairing` cost time only when they infect, as in contacts: \
             [(name: \"sex\", between: (\"male\", \"female\"), single: RATE, infection: CHANCE)]",
        );
    }
    if model
        .partnerships
        .iter()
        .any(|kind| kind.preference.form == Preference::Assortative)
    {
        hints.push(
            "`Assortative(d)` has no ceiling of 1, and is not the usual ε; for that, use \
             `Preferred(share)`",
        );
    }
    hints
}
