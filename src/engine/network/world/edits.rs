//! What an edit does to the people of a run with concurrent partnerships.

use super::NetworkState;
use crate::engine::chance::Quota;
use crate::engine::people::{PersonId, Population};
use crate::engine::stream::{below, binomial};
use crate::model::{Campaign, Compartment, Model, Status};
use crate::scenario::{Edit, Stream};

impl NetworkState {
    pub fn edit(&mut self, model: &Model, edit: &Edit, stream: Stream) {
        for seeding in &edit.infect {
            let mut wanted = seeding.people as usize;
            for is_paired in [false, true] {
                let is_eligible = |population: &Population, person| {
                    population.compartment(person) == Compartment::susceptible(seeding.group)
                        && population.partnerships_of(person).next().is_some() == is_paired
                };
                for person in self.choose(is_eligible, Quota::People(wanted as f64)) {
                    self.population.change(
                        person,
                        Compartment::susceptible(seeding.group).with(Status::FIRST_STAGE),
                    );
                    wanted -= 1;
                }
            }
        }
        for campaign in &edit.campaigns {
            self.run_campaign(model, campaign, stream);
        }
    }

    /// Makes all that is remembered so much older, as the end of a burn-in does.
    pub fn turn_clock_back(&mut self, by: f64) {
        for former in self.formers.iter_mut().flatten() {
            former.ended -= by;
        }
    }

    /// Ends every partnership whose dissolution is infinite. An edit or a settled start may have
    /// made some.
    pub fn end_all_instant_pairs(&mut self, model: &Model) {
        if self.features.has_instant_pairs {
            for person in self.population.everyone().collect::<Vec<_>>() {
                self.end_instant_pairs(model, person);
            }
        }
    }

    fn choose(
        &mut self,
        is_eligible: impl Fn(&Population, PersonId) -> bool,
        quota: Quota,
    ) -> Vec<PersonId> {
        let mut eligible: Vec<PersonId> = self
            .population
            .everyone()
            .filter(|&person| is_eligible(&self.population, person))
            .collect();
        let wanted = match quota {
            Quota::People(people) => (people as usize).min(eligible.len()),
            Quota::EachWithChance(share) => {
                binomial(&mut self.generator, eligible.len() as u64, share) as usize
            }
            Quota::RoundedShare(share) => (share * eligible.len() as f64).round() as usize,
        };
        (0..wanted)
            .map(|_| eligible.swap_remove(below(&mut self.generator, eligible.len())))
            .collect()
    }

    fn run_campaign(&mut self, model: &Model, campaign: &Campaign, stream: Stream) {
        let layout = &*model.layout;
        let mut chosen = Vec::new();
        for share in campaign.levels() {
            let is_eligible = |population: &Population, person| {
                let compartment = population.compartment(person);
                campaign.shares[compartment.group.index()] == share
                    && layout.is_eligible(
                        campaign.cause,
                        compartment,
                        population.partner_statuses(person),
                    )
            };
            chosen.extend(self.choose(is_eligible, Quota::of_campaign(share, stream)));
        }
        self.state.tallies[layout.change_tally(campaign.cause).index()] += chosen.len() as f64;
        let mut is_chosen = vec![false; self.population.slots()];
        for &person in &chosen {
            is_chosen[person.index()] = true;
            let compartment = self.population.compartment(person);
            self.change(
                model,
                person,
                layout
                    .after(campaign.cause, compartment)
                    .unwrap_or(compartment),
            );
        }
        let Some(transition) = layout.transition(campaign.cause) else {
            return;
        };
        for person in chosen {
            let mut reached = self.reached(model, transition, person);
            reached.retain(|(partner, _)| !is_chosen[partner.index()]);
            self.change_partners(model, &reached);
        }
    }
}
