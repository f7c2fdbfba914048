//! The `Paired` start of a run with concurrent partnerships.
//!
//! The counts give as many pairs as monogamy would have. Who has several partners, and who has former
//! ones, is found by a burn-in: partnerships form and end for a while, and nothing else happens.

use super::{EventTables, Network};
use crate::engine::compiled::Compiled;
use crate::engine::{Budget, tuning};
use crate::model::{Model, PartnershipKind};
use crate::scenario::Stream;
use crate::text::rounded;

/// What a burn-in needs to know beyond the model.
#[derive(Clone, Copy)]
pub struct Settling<'a> {
    /// The model in which only pairing happens.
    pub pairing_alone: Compiled<'a, EventTables>,
    /// When the run itself begins. The burn-in has a clock of its own, from 0.
    pub start_time: f64,
    pub stream: Stream,
    /// How far before the start any partner clause of the run will look back, edits included.
    pub look_back: f64,
    /// Seeds the choice of which former partners are still alive.
    pub seed: u64,
}

/// Why a `Paired` or `Endemic` start is not the settled state that was asked for.
#[derive(Clone, Copy, Debug)]
pub enum Unsettled {
    /// The burn-in ran out of events. The times are in the scenario's unit.
    Overlaps {
        reached: f64,
        needed: f64,
    },
    FormerPartners {
        reached: f64,
        needed: f64,
    },
    /// Some partnerships never end, and nothing else limits their number.
    Endless,
    /// The burn-in of an `Endemic` start ran out of events, or lost the infection at every attempt.
    Infection {
        reached: f64,
    },
    DiedOut,
}

impl Unsettled {
    pub fn warning(self, unit: &str) -> String {
        let fix = "let the run itself settle before you read it, or seed the infection later";
        let time = |time: f64| format!("{} {unit}s", rounded(time, 2));
        let cause = match self {
            Self::Infection { reached } => return format!(
                "`start: Endemic` has not settled: the infection was still drifting after {}, and has too many events to follow for longer; {fix}",
                time(reached)
            ),
            Self::DiedOut => return "in some runs the infection dies out, so their `Endemic` start has nobody infected".into(),
            Self::Overlaps { reached, needed } => format!(
                "pairing needs about {} to settle, and has too many events to follow for more than {}, so `concurrent` may drift",
                time(needed),
                time(reached)
            ),
            Self::FormerPartners { reached, needed } => format!(
                "former partners are known for {} before the start, but `look_back` reaches {} before it",
                time(reached),
                time(needed)
            ),
            Self::Endless => "some partnerships never end, so people go on gaining partners".into(),
        };
        format!("`start: Paired` has not settled: {cause}; {fix}")
    }
}

/// The least of these rates that is above 0, or else infinity.
fn slowest(rates: impl Iterator<Item = f64>) -> f64 {
    rates
        .filter(|&rate| rate > 0.0)
        .fold(f64::INFINITY, f64::min)
}

/// How fast the partnerships of one kind end or change kind, in the order of its grids.
fn endings(kind: &PartnershipKind) -> impl Iterator<Item = f64> {
    let turning: f64 = kind.becomes.iter().sum();
    kind.dissolution.iter().map(move |rate| rate + turning)
}

impl Network {
    /// Runs the burn-in, and then begins the run under `compiled` from the partnerships that stand.
    pub fn settle(&mut self, compiled: Compiled<'_, EventTables>, settling: Settling<'_>) {
        let pairing = settling.pairing_alone;
        let rates = pairing.chain.model.partnerships.iter().flat_map(endings);
        let until = tuning::BURN_IN_DURATIONS / slowest(rates).min(1e30);
        let mut budget = Budget {
            work: i64::MAX,
            steps: tuning::BURN_IN_EVENTS_PER_PERSON * self.world.population.slots() as u64 + 1,
        };
        self.restart(pairing, 0.0, self.world.generator.clone());
        let reached = self.advance(pairing, until, &mut budget, None);

        let model = &compiled.chain.model;
        if settling.stream.cuts_settling_short() {
            self.world.forget_former_partners();
        } else {
            let reached = self.finish_burn_in(model, settling, reached);
            self.world.backdate_former_partners(
                model,
                [reached, settling.start_time],
                settling.seed,
            );
        }
        self.world.clear_totals(model);
        self.restart(compiled, settling.start_time, self.world.generator.clone());
    }

    /// Goes on from `reached` if that was too short for the partnerships that stand, or for the look
    /// back. Notes anything that it cannot settle, and returns the time reached.
    fn finish_burn_in(&mut self, model: &Model, settling: Settling<'_>, mut reached: f64) -> f64 {
        let pairing = settling.pairing_alone;
        let endings = self.standing_endings(&pairing.chain.model);
        let can_overlap = model.allows_overlap();
        let for_overlaps = if can_overlap {
            tuning::SETTLED_DURATIONS / slowest(endings.iter().copied())
        } else {
            0.0
        };
        // Later edits must not lengthen the burn-in, since an edit changes nothing before its time.
        let needed = for_overlaps + model.look_backs.iter().copied().fold(0.0, f64::max);
        if reached < needed {
            let people = self.world.population.slots() as i64;
            let candidates =
                (tuning::MORE_CANDIDATES_PER_PERSON * people).min(tuning::MOST_MORE_CANDIDATES);
            let mut budget = Budget {
                work: tuning::PERSON_EVENT_WORK * candidates + 1,
                steps: u64::MAX,
            };
            reached = self.advance(pairing, needed, &mut budget, None);
        }

        self.unsettled = if reached < for_overlaps {
            Some(Unsettled::Overlaps {
                reached,
                needed: for_overlaps,
            })
        } else if reached < settling.look_back {
            Some(Unsettled::FormerPartners {
                reached,
                needed: settling.look_back,
            })
        } else if can_overlap && !model.concurrency.keep_pairs && endings.contains(&0.0) {
            Some(Unsettled::Endless)
        } else {
            None
        };
        reached
    }

    /// How fast partnerships end or change kind, for each kind and couple of groups that has any now.
    fn standing_endings(&self, pairing_alone: &Model) -> Vec<f64> {
        let layout = &pairing_alone.layout;
        let mut standing = Vec::new();
        for (kind, own) in layout.kinds().zip(&pairing_alone.partnerships) {
            let couples = self
                .counts()
                .pairs(layout, Some(kind))
                .into_iter()
                .zip(endings(own));
            standing.extend(
                couples
                    .filter(|&(pairs, _)| pairs > 0.0)
                    .map(|(_, ending)| ending),
            );
        }
        standing
    }
}
