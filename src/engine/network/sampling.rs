//! When the events of a run with concurrent partnerships happen: drawing candidates, and keeping their covers.

use crate::engine::ledger::Ledger;
use rand::Rng;

use super::event_tables::{Effect, EventTable};
use super::{EventTables, Network};
use crate::engine::compiled::Compiled;
use crate::engine::exact::{ContactSampler, SourceRate, TicketDraw};
use crate::engine::stream::{below, uniform, wait};
use crate::engine::window::{AnyWindow, Window, bounds};
use crate::engine::{Budget, tuning};
use crate::model::{Interval, MarkovChain, Model, RatesAt, Route};

/// The outcome of `table` that a candidate's `point` falls on, among so many members.
#[inline]
fn outcome<T: Copy>(
    table: &EventTable<T>,
    chain: &MarkovChain,
    window: Option<&mut Window>,
    point: f64,
    count: f64,
) -> Option<T> {
    table.find(point, count).or_else(|| {
        let window = window.filter(|_| table.is_in_gap(point, count))?;
        table.find_in_gap(point, count, window.steps(chain))
    })
}

/// The model from which an event takes its probabilities.
#[inline]
fn chances<'a>(chain: &'a MarkovChain, window: Option<&'a mut Window>) -> &'a Model {
    window.map_or(&chain.model, |window| window.chances(chain))
}

impl Network {
    /// Makes the events up to and including `until`, and returns the time reached.
    pub fn advance(
        &mut self,
        compiled: Compiled<'_, EventTables>,
        until: f64,
        budget: &mut Budget,
        mut ledger: Option<&mut Ledger>,
    ) -> f64 {
        let reached = loop {
            let Some(mut varying) = self.varying.take() else {
                break self.run(compiled, &mut (), until, budget, ledger);
            };
            let (window, tables) = &mut *varying;
            let reached = self.run(
                Compiled { tables, ..compiled },
                window,
                until.min(window.end),
                budget,
                ledger.as_deref_mut(),
            );
            let is_over = reached == window.end && reached < until && budget.steps > 0;
            if is_over {
                window.renew(compiled.chain);
                budget.work -= window.cost as i64;
            }
            self.varying = Some(varying);
            if is_over {
                self.cover_all(compiled, reached);
            }
            if !is_over || budget.is_spent() {
                break reached;
            }
        };
        self.report(compiled.chain);
        reached
    }

    /// Covers every source afresh from `time`, and draws the time of the next candidate.
    pub(super) fn cover_all(&mut self, compiled: Compiled<'_, EventTables>, time: f64) {
        let chain = compiled.chain;
        let mut varying = self.varying.take();
        if let Some((window, tables)) = varying.as_deref_mut() {
            tables.bound(window.bounded_steps());
        }
        let rates = bounds(chain, varying.as_ref().map(|it| &it.0));
        let tables = varying.as_ref().map_or(compiled.tables, |it| &it.1);
        self.world
            .population
            .watch(|roster| tables.by_roster[roster].total > 0.0);
        self.formation
            .fit(&chain.model, rates.mixing(), &self.world.population);
        if !chain.exposures.is_empty() {
            self.report(chain);
        }
        self.contacts = ContactSampler::new(rates, &self.world.state);
        self.refill(tables);
        self.next = time + wait(&mut self.world.generator) * self.urn.mean_wait;
        self.varying = varying;
    }

    /// The inner loop. It also stops if the window gives up, and then returns the window's new end.
    fn run(
        &mut self,
        Compiled { chain, tables }: Compiled<'_, EventTables>,
        window: &mut impl AnyWindow,
        mut until: f64,
        budget: &mut Budget,
        mut ledger: Option<&mut Ledger>,
    ) -> f64 {
        // The budget is copied to a local, so that it can stay in registers.
        let mut left = *budget;
        let mut stopped_at = None;
        while self.next <= until {
            let now = self.next;
            self.world.population.time = now;
            if let Some(window) = window.get() {
                window.now = now;
            }
            let draw = self.urn.draw(self.world.generator.next_u64());
            if self.candidate(chain, tables, window, draw) {
                left.steps -= 1;
                if let Some(ledger) = &mut ledger {
                    ledger.follow_people(&self.world.population, &self.world.state);
                }
                left.work -= self.cover_again(bounds(chain, window.get().as_deref()), tables);
            }
            if self.urn.needs_refill {
                self.refill(tables);
            }
            self.next += wait(&mut self.world.generator) * self.urn.mean_wait;
            left.work -= tuning::PERSON_EVENT_WORK;
            if window.get().is_some_and(Window::gives_up) {
                until = now;
                self.next = f64::INFINITY;
            }
            if left.is_spent() {
                // Time must not read `until` while an event at `until` is still to come.
                if self.next <= until {
                    stopped_at = Some(now.min(until.next_down()));
                } else if left.steps == 0 {
                    stopped_at = Some(now);
                }
                break;
            }
        }
        self.world.state.events += (budget.steps - left.steps) as f64;
        *budget = left;
        stopped_at.unwrap_or(until)
    }

    /// Accepts or rejects one candidate, and makes it if it is an event. Returns whether it was.
    #[inline]
    fn candidate(
        &mut self,
        chain: &MarkovChain,
        tables: &EventTables,
        window: &mut impl AnyWindow,
        draw: TicketDraw,
    ) -> bool {
        let world = &mut self.world;
        if let Some(table) = tables.by_roster.get(draw.source) {
            let count = world.population.count(draw.source);
            let Some(effect) = outcome(table, chain, window.get(), draw.point, count as f64) else {
                self.urn.trim(draw, count as f64 * table.total);
                return false;
            };
            let model = chances(chain, window.get());
            let place = below(&mut world.generator, count);
            return match effect {
                Effect::OnPerson(effect) => {
                    let person = world.population.person_at(draw.source, place);
                    world.affect_person(model, person, effect)
                }
                Effect::OnPair(effect) => world.affect_pair(model, draw.source, place, effect),
            };
        }
        let couple = draw.source - tables.by_roster.len();
        if let Some(&flow) = self.formation.flows.get(couple) {
            self.urn.trim(draw, flow.bounds.high);
            let is_admitted = draw.point < flow.accept_below
                || draw.point < flow.bounds.high && {
                    let present = window
                        .get()
                        .map_or(chain.into(), |window| window.mixing(chain).1);
                    self.formation.admits(
                        &chain.model,
                        &present.mixing()[flow.kind.index()],
                        &world.population,
                        flow,
                        draw.point,
                    )
                };
            return is_admitted && world.meet(chances(chain, window.get()), flow.kind, flow.groups);
        } else if couple == self.formation.flows.len() {
            let recruit = outcome(&tables.recruitment, chain, window.get(), draw.point, 1.0);
            return recruit
                .map(|group| world.arrive(chances(chain, window.get()), group))
                .is_some();
        }
        if let Some(contacts) = &self.contacts {
            self.urn.trim(draw, contacts.cover);
        }
        let rates = window
            .get()
            .map_or(chain.into(), |window| window.contacts(chain));
        self.contact(rates, draw.point).is_some()
    }

    #[inline(never)]
    fn contact(&mut self, rates: RatesAt<'_, f64>, point: f64) -> Option<()> {
        let contacts = self.contacts.as_mut()?;
        let (index, _) = contacts.exposure_at(rates.exposures(), point)?;
        let exposure = &rates.exposures().list[index];
        let world = &mut self.world;
        let [target, infector] = [&exposure.targets, &exposure.sources].map(|weights| {
            let class = weights.pick(
                |class| contacts.census[class.index()],
                uniform(&mut world.generator),
            )?;
            Some(world.population.pick(class, &mut world.generator))
        });
        world.infect(
            &rates.chain.model,
            target?,
            Some(infector?),
            Route::Contact(exposure.contact as u8),
            exposure.becomes,
        );
        Some(())
    }

    /// Raises the cover of every source whose rate may have risen. Returns the work done.
    #[inline]
    fn cover_again(&mut self, rates: RatesAt<'_, Interval>, tables: &EventTables) -> i64 {
        let population = &mut self.world.population;
        for &roster in &population.grown {
            self.urn
                .ensure_count(roster as usize, population.count(roster as usize) as f64);
        }
        population.grown.clear();
        let mut work = population.group_totals.len() / tuning::GROUPS_PER_SETTLE_WORK;
        if !self.formation.holds(&rates.chain.model, population) {
            work += self.cover_flows(rates, tables);
        }
        if self.contacts.is_some() {
            self.cover_contacts(rates, tables);
        }
        work as i64
    }

    /// Fits a new box of supplies and covers each flow in it. Returns the work done.
    #[cold]
    #[inline(never)]
    fn cover_flows(&mut self, rates: RatesAt<'_, Interval>, tables: &EventTables) -> usize {
        self.formation
            .fit(&rates.chain.model, rates.mixing(), &self.world.population);
        for (couple, flow) in self.formation.flows.iter().enumerate() {
            self.urn
                .ensure(tables.by_roster.len() + couple, flow.bounds.high);
        }
        self.formation.flows.len()
    }

    #[inline(never)]
    fn cover_contacts(&mut self, rates: RatesAt<'_, Interval>, tables: &EventTables) {
        if let Some(contacts) = &mut self.contacts {
            let population = &self.world.population;
            contacts.recount(rates, |class| population.count_of(class) as f64);
            let source = tables.by_roster.len() + self.formation.flows.len() + 1;
            self.urn.ensure(source, contacts.cover);
        }
    }

    #[cold]
    fn refill(&mut self, tables: &EventTables) {
        let population = &self.world.population;
        let rosters = tables
            .by_roster
            .iter()
            .enumerate()
            .map(|(roster, table)| SourceRate {
                rate: population.count(roster) as f64 * table.total,
                per_capita: table.total,
            });
        let flows = self.formation.flows.iter().map(|flow| flow.bounds.high);
        let others = flows
            .chain([tables.recruitment.total])
            .chain(self.contacts.as_ref().map(|contacts| contacts.cover));
        self.urn.refill(rosters.chain(others.map(|rate| SourceRate {
            rate,
            per_capita: 0.0,
        })));
    }
}
