//! The *census*: how many people there are of each group and status, single and paired.

use super::{Amount, Compartment, GroupId, Layout, Number, Operand};

/// A compartment together with being single or paired. A *census* is a list of the people in each
/// of these classes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct CensusClass(pub u32);

impl CensusClass {
    pub fn of(layout: &Layout, person: Compartment, is_paired: bool) -> Self {
        Self(2 * layout.single(person).0 + u32::from(is_paired))
    }

    pub fn compartment(self, layout: &Layout) -> Compartment {
        layout.compartment(super::Cell(self.0 / 2))
    }

    pub fn is_paired(self) -> bool {
        self.0 % 2 == 1
    }

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A weight for each of some census classes, sorted by class.
#[derive(Clone, Debug)]
pub struct CensusWeights<W = f64>(Vec<(CensusClass, W)>);

impl<N: Number> CensusWeights<N> {
    /// The weights of all members of `groups`, leaving out those whose weight is 0.
    pub(super) fn over(
        layout: &Layout,
        groups: &[GroupId],
        weight: impl Fn(Compartment, bool) -> N,
    ) -> Self {
        let mut weights = Vec::new();
        for person in layout
            .compartments()
            .filter(|person| groups.contains(&person.group))
        {
            for is_paired in [false, true] {
                weights.push((
                    CensusClass::of(layout, person, is_paired),
                    weight(person, is_paired),
                ));
            }
        }
        weights.retain(|(_, weight)| weight.may_be_positive());
        Self(weights)
    }
}

impl<W: Copy> CensusWeights<W> {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(super) fn weights(&self) -> impl Iterator<Item = W> {
        self.0.iter().map(|&(_, weight)| weight)
    }

    pub(super) fn map<V>(&self, convert: impl Fn(W) -> V) -> CensusWeights<V> {
        CensusWeights(
            self.0
                .iter()
                .map(|&(class, weight)| (class, convert(weight)))
                .collect(),
        )
    }

    #[inline]
    pub fn total<A: Amount + From<W>>(&self, census: &[A]) -> A {
        let terms = self
            .0
            .iter()
            .map(|&(class, weight)| census[class.index()] * <A as From<W>>::from(weight));
        terms.fold(A::of(0.0), |total, term| total + term)
    }
}

impl<A: Amount> CensusWeights<A> {
    /// Takes the values of the same weights' `formulas`, given those of their tape's `steps`.
    pub(super) fn follow(&mut self, formulas: &CensusWeights<Operand>, steps: &[A]) {
        for ((_, weight), formula) in self.0.iter_mut().zip(formulas.weights()) {
            *weight = formula.value(steps);
        }
    }
}

impl CensusWeights {
    pub fn of(&self, class: CensusClass) -> f64 {
        let place = self
            .0
            .binary_search_by_key(&class.0, |(listed, _)| listed.0);
        place.map_or(0.0, |at| self.0[at].1)
    }

    /// Picks a class in proportion to its weight times its `people`. `share` is a uniform random
    /// number from 0 to 1.
    pub fn pick(&self, people: impl Fn(CensusClass) -> f64, share: f64) -> Option<CensusClass> {
        let terms = || {
            self.0
                .iter()
                .map(|&(class, weight)| (class, weight * people(class)))
        };
        let mut point = share * terms().map(|(_, term)| term).sum::<f64>();
        let mut picked = None;
        for (class, term) in terms().filter(|(_, term)| *term > 0.0) {
            picked = Some(class);
            point -= term;
            if point < 0.0 {
                break;
            }
        }
        picked
    }
}

/// Fills `census` from the count of each cell.
pub fn take_census<A: Amount>(layout: &Layout, counts: &[A], census: &mut Vec<A>) {
    let statuses = layout.status_count();
    census.clear();
    for &singles in &counts[..layout.single_cells()] {
        census.extend([singles, A::of(0.0)]);
    }
    let mut pairs = counts[layout.single_cells()..layout.cell_count()].chunks(statuses);
    for row in layout.kinds().flat_map(|_| layout.rows()) {
        for column in layout.columns() {
            for (first, by_second) in pairs.by_ref().take(statuses).enumerate() {
                for (second, &count) in by_second.iter().enumerate() {
                    for compartment in [row * statuses + first, column * statuses + second] {
                        census[2 * compartment + 1] = census[2 * compartment + 1] + count;
                    }
                }
            }
        }
    }
}
