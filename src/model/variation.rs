//! A Markov chain's rates as they vary: at one time, or bounded over a window of time.

use super::events::channels;
use super::rules::RuleTable;
use super::{
    Amount, Channel, Exposures, MarkovChain, MixingFunction, Model, Number, Operand, Tape,
    TapeBuilder, Term, Trends,
};

/// The formulas in time of all that a chain's rates are made of.
#[derive(Debug)]
pub struct Variation {
    /// The model's own tape, followed by the steps of the rates.
    pub tape: Tape,
    /// By channel.
    pub coefficients: Vec<Operand>,
    exposures: Exposures<Operand>,
    /// Only for a model that runs person by person.
    pub rules: Option<RuleTable<Operand>>,
    pub parts: VaryingParts,
}

/// Which parts of a model vary, other than the channels' coefficients.
#[derive(Clone, Copy, Debug)]
#[allow(
    clippy::struct_excessive_bools,
    reason = "any of them may vary, or not"
)]
pub struct VaryingParts {
    /// A pairing law or its preference.
    pub mixing: bool,
    /// Anything in the forces of infection from contacts.
    pub contacts: bool,
    /// How many contacts people seek.
    pub contact_rates: bool,
    contact_preferences: bool,
    /// A probability that is drawn after an event has been chosen.
    pub chances: bool,
}

impl Variation {
    /// The variation of `model`, with its channels. Their coefficients are yet to be filled in.
    pub(super) fn of(model: &Model, trends: &Trends) -> (Self, Vec<Channel>) {
        let builder = TapeBuilder::after(&trends.tape);
        let (marked, marks) = model.marked();
        let terms = marked.map(|number| Term::new(marks.meaning(number), &builder));
        let exposures = Exposures::of(&terms);
        let (channels, coefficients) = channels(&terms, &exposures);
        let exposures = exposures.map(Number::operand);
        let rules = model.concurrency.is_on.then(|| RuleTable::of(&terms));
        let parts = VaryingParts::of(model, &marked, &exposures);
        (
            Self {
                tape: builder.tape(),
                coefficients,
                exposures,
                rules,
                parts,
            },
            channels,
        )
    }
}

impl VaryingParts {
    /// A part varies if it differs between `model` and its `marked` copy.
    fn of(model: &Model, marked: &Model, exposures: &Exposures<Operand>) -> Self {
        let kinds = || model.partnerships.iter().zip(&marked.partnerships);
        let contact_preferences = model
            .contact_grids
            .iter()
            .zip(&marked.contact_grids)
            .any(|(a, b)| a.preference != b.preference);
        let chances = |model: &Model| {
            [
                &model.partner_chances,
                &model.passes_on,
                &model.stage_passes_on,
                &model.visits_infection,
                &model.arrivals,
                &model.stage_infectiousness,
                &model.susceptibility,
                &model.stage_susceptibility,
                &model.transmission_factors,
            ]
            .map(Vec::clone)
        };
        Self {
            mixing: kinds().any(|(a, b)| a.pairing != b.pairing || a.preference != b.preference),
            contacts: contact_preferences || exposures.weights().any(Operand::varies),
            contact_rates: model.contacts_single != marked.contacts_single
                || model.contacts_paired != marked.contacts_paired,
            contact_preferences,
            chances: chances(model) != chances(marked)
                || kinds()
                    .any(|(a, b)| a.acceptance != b.acceptance || a.at_formation != b.at_formation),
        }
    }
}

/// The values of a chain's [`Variation`]: on `f64` at one time, and on a range bounded over a window.
#[derive(Clone, Debug, Default)]
pub struct VaryingRates<A> {
    /// The value of each step of the tape.
    pub steps: Vec<A>,
    /// The model with each number at its low end, and for a range also one with each at its high end.
    models: Vec<Model>,
    /// These two are empty, and `None`, unless they vary.
    mixing: Vec<MixingFunction>,
    exposures: Option<Exposures<A>>,
}

impl<A: Amount> VaryingRates<A> {
    /// Works out the coefficients for `time`. The mixing and the exposures wait for [`Self::complete`].
    #[inline]
    pub fn move_to(&mut self, chain: &MarkovChain, time: A) {
        if let Some(variation) = &chain.variation {
            variation.tape.evaluate(&[time], &mut self.steps);
        }
    }

    /// Brings the mixing and the exposures to the time last moved to.
    pub fn complete(&mut self, chain: &MarkovChain) {
        self.complete_mixing(chain);
        self.complete_exposures(chain);
    }

    pub fn complete_mixing(&mut self, chain: &MarkovChain) {
        if chain.varying_parts().is_some_and(|parts| parts.mixing) {
            self.write_models(chain);
            let ends = [&self.models[0], &self.models[self.models.len() - 1]];
            self.mixing.clear();
            self.mixing.extend(
                chain
                    .layout()
                    .kinds()
                    .map(|kind| MixingFunction::between(ends, kind)),
            );
        }
    }

    pub fn complete_exposures(&mut self, chain: &MarkovChain) {
        let Some(variation) = chain.variation.as_ref().filter(|it| it.parts.contacts) else {
            return;
        };
        if variation.parts.contact_preferences {
            self.write_models(chain);
        }
        let exposures = self
            .exposures
            .get_or_insert_with(|| variation.exposures.map(|_| A::default()));
        exposures.follow(&variation.exposures, &self.steps);
        if variation.parts.contact_preferences {
            exposures.prefer_between([&self.models[0], &self.models[self.models.len() - 1]]);
        }
    }

    fn write_models(&mut self, chain: &MarkovChain) {
        let Some(trends) = chain.model.trends() else {
            return;
        };
        self.models
            .resize_with(if A::IS_POINT { 1 } else { 2 }, || chain.model.clone());
        for (model, end) in self.models.iter_mut().zip([A::low, A::high]) {
            trends.write(model, |value| end(value.value(&self.steps)));
        }
    }
}

impl VaryingRates<f64> {
    /// The model at the time last moved to.
    pub fn model(&mut self, chain: &MarkovChain) -> &Model {
        self.write_models(chain);
        &self.models[0]
    }
}

/// A chain, with the values of whatever varies in it. Without those, its rates are the ones that it holds.
#[derive(Debug)]
pub struct RatesAt<'a, A> {
    pub chain: &'a MarkovChain,
    pub varying: Option<&'a VaryingRates<A>>,
}

impl<A> Copy for RatesAt<'_, A> {}

impl<A> Clone for RatesAt<'_, A> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<'a, A> From<&'a MarkovChain> for RatesAt<'a, A> {
    fn from(chain: &'a MarkovChain) -> Self {
        Self {
            chain,
            varying: None,
        }
    }
}

impl<'a, A: Amount> RatesAt<'a, A> {
    #[inline]
    pub fn coefficient(self, channel: usize) -> A {
        match self.varying.zip(self.chain.variation.as_ref()) {
            Some((rates, variation)) => variation.coefficients[channel].value(&rates.steps),
            None => A::of(self.chain.channels[channel].coefficient),
        }
    }

    /// By kind of partnership.
    #[inline]
    pub fn mixing(self) -> &'a [MixingFunction] {
        match self.varying {
            Some(rates) if !rates.mixing.is_empty() => &rates.mixing,
            _ => &self.chain.mixing_functions,
        }
    }

    /// `None` if they do not vary, so that the chain's own hold.
    pub fn varying_exposures(self) -> Option<&'a Exposures<A>> {
        self.varying?.exposures.as_ref()
    }
}

impl<'a> RatesAt<'a, f64> {
    pub fn exposures(self) -> &'a Exposures {
        self.varying_exposures().unwrap_or(&self.chain.exposures)
    }
}

impl MarkovChain {
    pub fn varying_parts(&self) -> Option<VaryingParts> {
        self.variation.as_ref().map(|variation| variation.parts)
    }

    /// Gives the chain the rates that it has at `time`.
    pub fn move_to(&mut self, time: f64) {
        let Some(variation) = self.variation.clone() else {
            return;
        };
        let mut steps = Vec::new();
        variation.tape.evaluate(&[time], &mut steps);
        self.model.move_to(time);
        for (channel, coefficient) in self.channels.iter_mut().zip(&variation.coefficients) {
            channel.coefficient = coefficient.value(&steps);
        }
        self.mixing_functions = self
            .layout()
            .kinds()
            .map(|kind| MixingFunction::of(&self.model, kind))
            .collect();
        self.exposures = variation.exposures.map(|_| 0.0);
        self.exposures.follow(&variation.exposures, &steps);
        self.exposures.prefer_between([&self.model; 2]);
    }
}
