//! Contacts outside the pair, as one source of candidate events for the exact method.
//!
//! Their total rate depends only on the census, so it is bounded over a box around the census. A
//! candidate is first compared with the true total, which is cheap. Only if it is a real infection
//! is the infected person's cell looked for.

use super::JumpTables;
use super::tables::Jump;
use super::width::widened;
use crate::engine::tuning;
use crate::model::{Amount, CensusClass, Exposures, Forces, Interval, RatesAt, State};

/// Draws the infections that contacts cause.
#[derive(Clone, Debug)]
pub struct ContactSampler {
    /// The people in each census class, kept in step with the counts.
    pub census: Vec<f64>,
    ranges: Vec<Interval>,
    /// An upper bound on the total rate of these infections, anywhere in the box.
    pub cover: f64,
    forces: Forces<f64>,
    bounds: Forces<Interval>,
}

impl ContactSampler {
    /// `None` if no contact can infect anyone.
    pub fn new(bounds: RatesAt<'_, Interval>, state: &State) -> Option<Box<Self>> {
        let chain = bounds.chain;
        if chain.exposures.is_empty() {
            return None;
        }
        let census = state.census(chain.layout());
        let mut contacts = Self {
            census,
            ranges: Vec::new(),
            cover: 0.0,
            forces: Forces::default(),
            bounds: Forces::default(),
        };
        contacts.fit(bounds);
        Some(Box::new(contacts))
    }

    /// Updates the census after `jump` has been made. Returns whether the cover has changed.
    #[inline(never)]
    pub fn follow(
        &mut self,
        bounds: RatesAt<'_, Interval>,
        tables: &JumpTables,
        jump: &Jump,
    ) -> bool {
        let mut outside = false;
        for (cell, step) in jump.cells.into_iter().zip(jump.steps) {
            for class in tables.classes[cell as usize].into_iter().flatten() {
                let people = &mut self.census[class.index()];
                let range = self.ranges[class.index()];
                *people += f64::from(step);
                outside |= (*people < range.low) | (*people > range.high);
            }
        }
        if outside {
            self.fit(bounds);
        }
        outside
    }

    /// Takes the census afresh, from how many `people` there are in each class.
    pub fn recount(&mut self, bounds: RatesAt<'_, Interval>, people: impl Fn(CensusClass) -> f64) {
        let mut outside = false;
        for ((count, range), class) in self.census.iter_mut().zip(&self.ranges).zip(0..) {
            *count = people(CensusClass(class));
            outside |= *count < range.low || *count > range.high;
        }
        if outside {
            self.fit(bounds);
        }
    }

    #[cold]
    pub fn fit(&mut self, bounds: RatesAt<'_, Interval>) {
        self.ranges.clear();
        self.ranges.extend(self.census.iter().map(|&people| {
            let reach = (tuning::CENSUS_SPREAD * people).floor() + people.min(1.0);
            Interval {
                low: people - reach,
                high: people + reach,
            }
        }));
        self.cover = match bounds.varying_exposures() {
            // A side whose rates may be 0 has no bound on its force, but the contacts that are sought have one.
            Some(exposures) => self
                .most_infections(exposures)
                .min(exposures.most_contacts(&self.ranges)),
            None => self.most_infections(&bounds.chain.exposures),
        };
    }

    fn most_infections<W: Amount>(&mut self, exposures: &Exposures<W>) -> f64
    where
        Interval: From<W>,
    {
        exposures.forces::<Interval>(&self.ranges, &mut self.bounds);
        let list = exposures.list.iter().zip(&self.bounds.values);
        let rates =
            list.map(|(exposure, &force)| force * exposure.targets.total::<Interval>(&self.ranges));
        widened(rates.fold(Interval::of(0.0), |total, rate| total + rate)).high
    }

    /// The exposure that `point` falls on, when their true rates are laid end to end; `None` if it
    /// is past them all. Also returns how far the point lies into the contacts sought by those at
    /// risk.
    pub fn exposure_at(&mut self, exposures: &Exposures, mut point: f64) -> Option<(usize, f64)> {
        exposures.forces(&self.census, &mut self.forces);
        for (index, (exposure, force)) in exposures.list.iter().zip(&self.forces.values).enumerate()
        {
            let rate = force * exposure.targets.total(&self.census);
            if point < rate {
                return Some((index, point / force));
            }
            point -= rate;
        }
        None
    }

    /// The infection at `point` of the cover, if there is one.
    #[inline(never)]
    pub fn infection_at<'t>(
        &mut self,
        rates: RatesAt<'_, f64>,
        tables: &'t JumpTables,
        counts: &[f64],
        point: f64,
    ) -> Option<&'t Jump> {
        let (exposure, mut demand) = self.exposure_at(rates.exposures(), point)?;
        for exposed in &tables.exposed[exposure] {
            let coefficient = if rates.varying.is_some() {
                rates.coefficient(exposed.channel as usize)
            } else {
                exposed.coefficient
            };
            demand -= coefficient * counts[exposed.cell.index()];
            if demand < 0.0 {
                return Some(&tables.jumps[exposed.jump as usize]);
            }
        }
        None
    }
}
