//! Every list of a model's numbers that may vary with time, for code that treats them all alike.
//!
//! A new parameter goes in both functions. The compiler finds only the second.

use std::slice;

use super::{ContactGrids, Model, PartnershipKind, PreferenceParameters};

fn visit_preference(preference: &mut PreferenceParameters, visit: &mut impl FnMut(&mut [f64])) {
    let PreferenceParameters {
        s,
        t,
        phi,
        d,
        share,
        ratios,
        form: _,
        alike: _,
    } = preference;
    for list in [
        s,
        t,
        phi,
        slice::from_mut(d),
        slice::from_mut(share),
        ratios,
    ] {
        visit(list);
    }
}

impl Model {
    /// Gives `visit` each list, always in the same order.
    pub fn visit_lists(&mut self, mut visit: impl FnMut(&mut [f64])) {
        for list in [
            &mut self.constants,
            &mut self.recruitment,
            &mut self.removal,
            &mut self.births,
            &mut self.transmission,
            &mut self.at_formation,
            &mut self.transmission_factors,
            &mut self.births_per_person,
            &mut self.recovery,
            &mut self.mortality,
            &mut self.stage_infectiousness,
            &mut self.stage_progression,
            &mut self.stage_recovery,
            &mut self.stage_mortality,
            &mut self.susceptibility,
            &mut self.outside,
            &mut self.arrivals,
            &mut self.stage_susceptibility,
            &mut self.passes_on,
            &mut self.stage_passes_on,
            &mut self.transition_rates,
            &mut self.partner_chances,
            &mut self.move_rates,
            &mut self.contacts_single,
            &mut self.contacts_paired,
            &mut self.contacts_infection,
            &mut self.visits_single,
            &mut self.visits_paired,
            &mut self.visits_infection,
        ] {
            visit(list);
        }
        visit(slice::from_mut(&mut self.joint_recovery));
        for kind in &mut self.partnerships {
            let pairing = &mut kind.pairing;
            visit(slice::from_mut(&mut pairing.per_male));
            visit(slice::from_mut(&mut pairing.per_female));
            for list in [
                &mut pairing.male_scores,
                &mut pairing.female_scores,
                &mut pairing.activity,
                &mut pairing.mass_action,
                &mut kind.dissolution,
                &mut kind.acceptance,
                &mut kind.transmission,
                &mut kind.at_formation,
                &mut kind.births,
                &mut kind.becomes,
            ] {
                visit(list);
            }
            visit_preference(&mut kind.preference, &mut visit);
        }
        for grids in &mut self.contact_grids {
            visit(&mut grids.acts);
            visit_preference(&mut grids.preference, &mut visit);
        }
    }

    /// The model with each number that its rules read made into another type.
    pub fn map<N>(&self, convert: impl Fn(f64) -> N) -> Model<N> {
        let list = |values: &Vec<f64>| values.iter().map(|&value| convert(value)).collect();
        let kind = |kind: &PartnershipKind| PartnershipKind {
            pairing: kind.pairing.clone(),
            preference: kind.preference.clone(),
            alongside: kind.alongside.clone(),
            most: kind.most.clone(),
            dissolution: list(&kind.dissolution),
            acceptance: list(&kind.acceptance),
            transmission: list(&kind.transmission),
            at_formation: list(&kind.at_formation),
            births: list(&kind.births),
            becomes: list(&kind.becomes),
        };
        let grids = |grids: &ContactGrids| ContactGrids {
            preference: grids.preference.clone(),
            acts: list(&grids.acts),
        };
        Model {
            layout: self.layout.clone(),
            varying: None,
            partnerships: self.partnerships.iter().map(kind).collect(),
            contact_grids: self.contact_grids.iter().map(grids).collect(),
            joint_recovery: convert(self.joint_recovery),
            look_backs: self.look_backs.clone(),
            stage_shape: self.stage_shape.clone(),
            concurrency: self.concurrency,
            has_fixed_groups: self.has_fixed_groups,
            constants: list(&self.constants),
            recruitment: list(&self.recruitment),
            removal: list(&self.removal),
            births: list(&self.births),
            transmission: list(&self.transmission),
            at_formation: list(&self.at_formation),
            transmission_factors: list(&self.transmission_factors),
            births_per_person: list(&self.births_per_person),
            recovery: list(&self.recovery),
            mortality: list(&self.mortality),
            stage_infectiousness: list(&self.stage_infectiousness),
            stage_progression: list(&self.stage_progression),
            stage_recovery: list(&self.stage_recovery),
            stage_mortality: list(&self.stage_mortality),
            susceptibility: list(&self.susceptibility),
            outside: list(&self.outside),
            arrivals: list(&self.arrivals),
            stage_susceptibility: list(&self.stage_susceptibility),
            passes_on: list(&self.passes_on),
            stage_passes_on: list(&self.stage_passes_on),
            transition_rates: list(&self.transition_rates),
            partner_chances: list(&self.partner_chances),
            move_rates: list(&self.move_rates),
            contacts_single: list(&self.contacts_single),
            contacts_paired: list(&self.contacts_paired),
            contacts_infection: list(&self.contacts_infection),
            visits_single: list(&self.visits_single),
            visits_paired: list(&self.visits_paired),
            visits_infection: list(&self.visits_infection),
        }
    }
}
