//! The parameters of a model that vary with time.
//!
//! A model always holds plain numbers, which are its values at one time. Its [`Trends`] say which of them
//! vary, and how.

mod stretches;

use std::ops::Range;
use std::sync::Arc;

pub use self::stretches::Breach;
use super::{Amount, Model, Operand, Tape};

/// A model's trends, and the time that its numbers are for.
#[derive(Clone, Debug, PartialEq)]
pub struct Varying {
    pub trends: Arc<Trends>,
    pub time: f64,
}

/// The formulas in time of a model's parameters.
#[derive(Clone, Debug)]
pub struct Trends {
    /// Its one input is the time.
    pub tape: Tape,
    places: Vec<Place>,
    pub limits: Vec<TrendLimit>,
}

/// The limits only repeat the formulas, with where they were written.
impl PartialEq for Trends {
    fn eq(&self, other: &Self) -> bool {
        self.tape == other.tape && self.places == other.places
    }
}

/// Neighbouring numbers that follow one formula, in the list with this number in [`Model::visit_lists`].
#[derive(Clone, Debug, PartialEq)]
struct Place {
    list: usize,
    indices: Range<usize>,
    value: Operand,
}

/// The range that one formula must keep to, and what to call it if it does not.
#[derive(Clone, Debug)]
pub struct TrendLimit {
    pub value: Operand,
    pub range: [f64; 2],
    pub path: String,
    pub formula: String,
    /// The byte offset at which the formula was written.
    pub at: usize,
}

/// Stand-ins for the numbers that vary, by which they can be followed through code that only copies numbers.
///
/// A mark is a number below every parameter's range.
#[derive(Default)]
pub struct Marks(Vec<Operand>);

impl Marks {
    const FIRST: f64 = -1e13;

    pub fn mark(&mut self, value: Operand) -> f64 {
        if let Some(number) = value.as_fixed() {
            return number;
        }
        if self.0.last() != Some(&value) {
            self.0.push(value);
        }
        Self::FIRST - (self.0.len() - 1) as f64
    }

    /// What `number` stands for, which is itself unless it is a mark.
    pub fn meaning(&self, number: f64) -> Operand {
        if number <= Self::FIRST {
            self.0[(Self::FIRST - number) as usize]
        } else {
            Operand::fixed(number)
        }
    }
}

impl Trends {
    /// The trends of the numbers that are marked in `model`.
    pub fn of_marked(
        model: &mut Model,
        marks: &Marks,
        tape: Tape,
        limits: Vec<TrendLimit>,
    ) -> Self {
        let mut places = Vec::new();
        let mut list = 0;
        model.visit_lists(|numbers| {
            let mut first = 0;
            for alike in numbers.chunk_by(|a, b| a == b) {
                let value = marks.meaning(alike[0]);
                if value.varies() {
                    places.push(Place {
                        list,
                        indices: first..first + alike.len(),
                        value,
                    });
                }
                first += alike.len();
            }
            list += 1;
        });
        Self {
            tape,
            places,
            limits,
        }
    }

    /// Gives each number of `model` that varies the value that `number` has for its formula.
    pub fn write(&self, model: &mut Model, mut number: impl FnMut(Operand) -> f64) {
        let mut places = self.places.iter().peekable();
        let mut list = 0;
        model.visit_lists(|numbers| {
            while let Some(place) = places.next_if(|place| place.list == list) {
                numbers[place.indices.clone()].fill(number(place.value));
            }
            list += 1;
        });
    }

    /// The value of each step of the tape at a time, or bounds on it over a range of times.
    pub fn steps_at<A: Amount>(&self, time: A) -> Vec<A> {
        let mut steps = Vec::new();
        self.tape.evaluate(&[time], &mut steps);
        steps
    }
}

impl Model {
    pub fn trends(&self) -> Option<&Arc<Trends>> {
        self.varying.as_ref().map(|varying| &varying.trends)
    }

    /// Gives each number that varies its value at `time`.
    pub fn move_to(&mut self, time: f64) {
        let Some(trends) = self.trends().cloned() else {
            return;
        };
        let steps = trends.steps_at(time);
        trends.write(self, |value| value.value(&steps));
        self.varying = Some(Varying { trends, time });
    }

    /// The model whose rates stay as they are now.
    pub fn frozen(self) -> Self {
        Self {
            varying: None,
            ..self
        }
    }

    /// A copy with marks in place of the numbers that vary.
    pub fn marked(&self) -> (Self, Marks) {
        let mut marked = self.clone();
        let mut marks = Marks::default();
        if let Some(trends) = self.trends() {
            trends.write(&mut marked, |value| marks.mark(value));
        }
        (marked, marks)
    }
}
