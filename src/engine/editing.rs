//! What an edit does to the counts: seedings, campaigns, and the parting of pairs that cannot last.

use super::chance::{CellSelection, Chooser, Quota, choose, convert, selections};
use crate::model::{
    Amount, BulkChange, Campaign, Compartment, Layout, Model, Occupants, State, Status,
};
use crate::scenario::{Edit, Seeding, Stream};

/// Changes that are made at the same moment, so that nobody is in two of them.
pub type SimultaneousChanges = Vec<BulkChange>;

/// Makes an edit's seedings and campaigns, and returns the changes in order, so that a run's people
/// can be given the same. `model` is the one after the edit's settings.
pub fn edit_counts(
    state: &mut State,
    model: &Model,
    edit: &Edit,
    stream: Stream,
    chance: &mut Chooser,
) -> Vec<SimultaneousChanges> {
    let mut batches = Vec::new();
    for seeding in &edit.infect {
        batches.extend(seed(state, &model.layout, *seeding, stream, chance));
    }
    for campaign in &edit.campaigns {
        batches.push(run_campaign(state, model, campaign, stream, chance));
    }
    batches.push(state.part_instant_pairs(model));
    batches
}

/// Infects singles first, and then people in pairs, each of whom is as likely as any other.
fn seed(
    state: &mut State,
    layout: &Layout,
    Seeding { group, people }: Seeding,
    stream: Stream,
    chance: &mut Chooser,
) -> Vec<SimultaneousChanges> {
    let singles = state.infect_singles(layout, group, people);
    let paired = people - singles.count;
    let mut batches = vec![vec![singles]];
    if paired <= 0.0 {
        return batches;
    }
    if stream.rounds_edits() {
        let shifts = state.infect_paired_by_rounding(layout, group, paired);
        batches.extend(shifts.into_iter().map(|shift| vec![shift]));
    } else {
        let target = Compartment::susceptible(group);
        batches.push(convert(
            state,
            layout,
            [target, target.with(Status::FIRST_STAGE)],
            paired,
            chance,
        ));
    }
    batches
}

fn run_campaign(
    state: &mut State,
    model: &Model,
    campaign: &Campaign,
    stream: Stream,
    chance: &mut Chooser,
) -> SimultaneousChanges {
    let layout = &*model.layout;
    let mut selections = selections(layout, state);
    for share in campaign.levels() {
        let is_eligible = |person: Compartment, partner: Option<Compartment>| {
            campaign.shares[person.group.index()] == share
                && layout.is_eligible(
                    campaign.cause,
                    person,
                    partner.map(|partner| partner.status),
                )
        };
        let chosen = choose(
            &mut selections,
            is_eligible,
            Quota::of_campaign(share, stream),
            chance,
        );
        state.tallies[layout.change_tally(campaign.cause).index()] += chosen;
    }
    let mut batch = SimultaneousChanges::new();
    for selection in &selections {
        add_shifts(&mut batch, selection, model, campaign, chance);
    }
    for shift in &batch {
        state.shift(layout, shift);
    }
    batch
}

fn add_shifts(
    batch: &mut SimultaneousChanges,
    selection: &CellSelection,
    model: &Model,
    campaign: &Campaign,
    chance: &mut Chooser,
) {
    let layout = &*model.layout;
    let after = |person: Compartment| layout.after(campaign.cause, person).unwrap_or(person);
    let mut add = |count: f64, becomes: Occupants| {
        let parts = matches!(becomes, Occupants::Pair(a, b) if !model.can_last(layout.kind_of(selection.cell), a, b));
        if count > 0.0 {
            batch.push(BulkChange {
                from: selection.cell,
                count,
                becomes,
                parts,
            });
        }
    };
    let [_, first_alone, second_alone, both] = selection.by_chosen;
    let (first, second) = match selection.who {
        Occupants::Single(person) => return add(first_alone, Occupants::Single(after(person))),
        Occupants::Pair(first, second) => (first, second),
    };
    add(both, Occupants::Pair(after(first), after(second)));
    let kind = layout.kind_of(selection.cell);
    let transition = layout.transition(campaign.cause);
    for (mut left, partner, is_second) in
        [(first_alone, second, true), (second_alone, first, false)]
    {
        let pair = |partner| {
            if is_second {
                Occupants::Pair(after(first), partner)
            } else {
                Occupants::Pair(partner, after(second))
            }
        };
        // Each clause takes its share of the partners whom the earlier ones have left.
        let mut chance_left = 1.0;
        for (status, reach) in transition
            .into_iter()
            .flat_map(|it| model.partner_outcomes(it, kind, partner.status))
        {
            let reached = chance.thin(left, reach.share_of(chance_left));
            add(reached, pair(partner.with(status)));
            left -= reached;
            chance_left -= reach;
        }
        add(left, pair(partner));
    }
}
