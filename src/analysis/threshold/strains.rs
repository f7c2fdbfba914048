//! Which of a model's stages the infection that is really there starts from.
//!
//! A model may have a strain that nobody carries and that nothing leads to. The threshold leaves such
//! a strain out, since no run has it.

use crate::model::{Event, MarkovChain, Status, StatusSet};
use crate::scenario::Scenario;

/// The statuses in which infection enters a run: at its start, from outside, or by its timeline.
pub fn introduced(scenario: &Scenario, chain: &MarkovChain) -> StatusSet {
    let layout = chain.layout();
    let mut statuses = Vec::new();
    let listed = scenario.setup.initial_state().people(layout);
    for (person, people) in layout.compartments().zip(listed) {
        if people > 0.0 {
            statuses.push(person.status);
        }
    }
    for group in layout.group_ids() {
        statuses.extend(
            chain
                .model
                .newcomers(group)
                .map(|(newcomer, _)| newcomer.status),
        );
        if chain.model.outside[group.index()] > 0.0 {
            statuses.extend(
                chain
                    .model
                    .passed_on(Status::SUSCEPTIBLE)
                    .map(|(stage, _)| stage),
            );
        }
    }
    for channel in &chain.channels {
        if let Event::Change {
            person,
            becomes,
            partner_becomes,
            ..
        } = channel.event
            && !layout.carries(person.status)
        {
            statuses.push(becomes.status);
            statuses.extend(partner_becomes);
        }
    }
    for edit in &scenario.edits {
        if edit.infect.iter().any(|seeding| seeding.people > 0.0) {
            statuses.push(Status::FIRST_STAGE);
        }
        let campaigns = edit.campaigns.iter();
        let transitions = campaigns.filter_map(|campaign| layout.transition(campaign.cause));
        statuses.extend(transitions.map(|transition| transition.to));
    }
    statuses
        .into_iter()
        .filter(|&status| layout.carries(status))
        .collect()
}

/// Every stage that a new infection could begin in, if someone were there to pass it on.
pub fn first_stages(chain: &MarkovChain) -> StatusSet {
    let infectors = chain.layout().roles().infected.iter();
    let passed_on = infectors.flat_map(|infector| chain.model.passed_on(infector));
    passed_on.map(|(stage, _)| stage).collect()
}
