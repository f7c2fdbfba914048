//! A scenario whose pairs have no duration, rewritten with `contacts`.
//!
//! With `dissolution: inf` every meeting is an event, though few pass anything. The same meetings
//! written as `contacts` cost time only when they infect. The rewritten model follows another random
//! stream, so it serves only for runs that nobody replays.

use std::sync::Arc;

use super::{Edit, Scenario, Setup, limits};
use crate::model::{
    Balance, Contact, ContactGrids, GroupId, KindId, Layout, MixingFunction, MixingWorkspace,
    Model, PairStatus, PairingLaw, Preference,
};

/// One contact that stands for some of the meetings.
struct Meetings {
    contact: Contact,
    /// How often a member of each group seeks it.
    rates: Vec<f64>,
}

impl Scenario {
    /// The scenario with `contacts` in place of its pairing, or `None` if it cannot be written so.
    /// The result is only for running: it has this one's edits, but no timeline to save.
    ///
    /// Activity pairing without a preference becomes exactly the same model. Any other pairing is
    /// frozen at the flows that it has among groups of these `sizes`, so the caller must check that
    /// the two agree.
    pub(crate) fn in_contact_form(&self, sizes: &[f64]) -> Option<Self> {
        if self.has_trends() {
            return None;
        }
        let mut setup = Setup::clone(&self.setup);
        let first = with_contacts(&setup, sizes)?;
        let mut before = first.clone();
        let mut edits = Vec::new();
        for edit in &self.edits {
            edit.apply(&mut setup);
            let after = with_contacts(&setup, sizes)?;
            if after.model.layout != before.model.layout {
                return None;
            }
            let mut rewritten = Edit::between(edit.at, before, &after);
            rewritten.infect.clone_from(&edit.infect);
            rewritten.campaigns.clone_from(&edit.campaigns);
            edits.push(Arc::new(rewritten));
            before = after;
        }
        Some(Self {
            setup: Arc::new(first),
            timeline: Vec::new(),
            edits,
            recorded: None,
            ..self.clone()
        })
    }
}

fn with_contacts(setup: &Setup, sizes: &[f64]) -> Option<Setup> {
    let old = &setup.model;
    let accepted = old.kind(KindId::FIRST).acceptance[PairStatus::Si as usize];
    if !old.transmission_factors.is_empty()
        || old.layout.has_named_kinds()
        || !old.has_only_instant_pairs()
        || accepted != old.kind(KindId::FIRST).acceptance[PairStatus::Is as usize]
    {
        return None;
    }
    let mut layout = Layout::clone(&old.layout);
    let mut model = old.clone();
    for Meetings { contact, rates } in meetings(old, sizes) {
        model.contact_grids.push(ContactGrids::new(&contact));
        layout.contacts.push(contact);
        let rates = rates.iter().map(|rate| rate * accepted);
        model.contacts_single.extend(rates.clone());
        model.contacts_paired.extend(rates);
        model
            .contacts_infection
            .extend(&old.kind(KindId::FIRST).at_formation);
    }
    if layout.contacts.len() > limits::CONTACTS {
        return None;
    }
    model.layout = Arc::new(layout);
    model.set_law(KindId::FIRST, PairingLaw::None);
    model.set_preference(KindId::FIRST, Preference::Random);
    Some(Setup {
        model,
        ..setup.clone()
    })
}

/// One contact for everyone if they mix at random by activity, or else one for each couple of groups.
fn meetings(model: &Model, sizes: &[f64]) -> Vec<Meetings> {
    let layout = &model.layout;
    let contact = |sides: [Vec<usize>; 2], balance| {
        let sides: [Vec<GroupId>; 2] =
            sides.map(|side| side.into_iter().map(|at| GroupId(at as u8)).collect());
        Contact {
            name: "meetings".into(),
            listed: sides.clone(),
            sides,
            balance,
        }
    };
    if model.kind(KindId::FIRST).pairing.law.is_by_activity()
        && model.kind(KindId::FIRST).preference.form == Preference::Random
    {
        let sides = [layout.rows().collect(), layout.columns().collect()];
        return vec![Meetings {
            contact: contact(sides, model.kind(KindId::FIRST).pairing.balance),
            rates: model.kind(KindId::FIRST).pairing.activity.clone(),
        }];
    }
    let mixer = MixingFunction::of(model, KindId::FIRST);
    let mut mixing = MixingWorkspace::fractional();
    mixer.update(&mut mixing, sizes);
    let mut meetings = Vec::new();
    for row in layout.rows() {
        for (column, other) in layout.columns().enumerate().filter(|&(_, it)| it >= row) {
            let flow = mixer.offers(&mixing, sizes, row, column);
            let mut rates = vec![0.0; sizes.len()];
            // A meeting within one group takes two of its members.
            for group in [row, other].into_iter().filter(|_| flow > 0.0) {
                rates[group] += flow / sizes[group].max(1.0);
            }
            meetings.push(Meetings {
                contact: contact([vec![row], vec![other]], Balance::Harmonic),
                rates,
            });
        }
    }
    meetings
}

#[cfg(test)]
mod tests {
    use crate::engine::{Plan, Simulation};
    use crate::model::Observable;
    use crate::scenario::Scenario;

    /// The mean field's infections and events by the end.
    fn totals(scenario: &Scenario) -> [f64; 2] {
        let mut run = Simulation::new(&Plan::new(scenario), 0);
        run.run_to(scenario.setup.end, &|| false);
        let totals = Observable::standard(["infections", "events"], run.layout());
        [run.observe(&totals[0]), run.observe(&totals[1])]
    }

    #[test]
    fn the_contact_form_has_the_same_epidemic_in_fewer_events() {
        for pairing in [
            r#"Activity(rates: {"a": 9, "b": 30, "c": 14, "d": 5}, balance: Minimum)"#,
            r#"Activity(rates: {"a": 9, "b": 30, "c": 14, "d": 5}, same_sex: true)"#,
            "Activity(rates: 20), preference: Odds(ratios: [[9, 1], [2, 4]])",
            "Activity(rates: 20, same_sex: true), preference: Preferred(share: 0.6)",
            "MassAction(rates: [[0.001, 0.004], [0.002, 0]])",
            "MassAction(rates: 0.001, same_sex: true)",
        ] {
            let ron = format!(
                r#"time: (end: 4), method: MeanField, pairing: {pairing}, dissolution: inf,
                groups: [(name: "a", sex: Male, susceptible: 9000, infected: 20),
                    (name: "b", sex: Male, susceptible: 2000), (name: "c", sex: Female, susceptible: 7000),
                    (name: "d", sex: Female, susceptible: 5000)],
                acceptance: (si: 0.8, is: 0.8),
                disease: (at_formation: (male: 0.2, female: 0.1), recovery: 1),
                timeline: [(at: 2, set: {{"disease.at_formation": 0.1}}, infect: {{"d": 50}})]"#
            );
            let scenario = Scenario::from_ron(&ron).unwrap();
            let sizes = [9020.0, 2000.0, 7000.0, 5000.0];
            let [infections, events] = totals(&scenario);
            let quick = totals(&scenario.in_contact_form(&sizes).unwrap());
            assert!(
                (quick[0] / infections - 1.0).abs() < 1e-5,
                "{pairing}: {quick:?} {infections}"
            );
            assert!(infections > 100.0 && quick[1] < events / 5.0, "{pairing}");
        }
    }
}
