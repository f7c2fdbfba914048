//! A function that is given by points: `interp` and `step`.

use super::amount::Amount;
use super::operations::is_undefined;

/// How a series gets from one point to the next.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum SeriesForm {
    Linear,
    /// Each value holds from its own point until the next.
    Steps,
}

/// Points in order, with the first value holding before them and the last after.
#[derive(Clone, Debug, PartialEq)]
pub struct Series {
    pub form: SeriesForm,
    pub points: Vec<[f64; 2]>,
}

impl Series {
    /// How many points are at or before `x`.
    fn passed(&self, x: f64) -> usize {
        self.points.partition_point(|point| point[0] <= x)
    }

    fn value(&self, x: f64) -> f64 {
        let passed = self.passed(x);
        let [from, first] = self.points[passed.saturating_sub(1)];
        match self.points.get(passed) {
            Some(&[to, second]) if passed > 0 && self.form == SeriesForm::Linear => {
                first + (second - first) * ((x - from) / (to - from))
            }
            _ => first,
        }
    }

    pub fn apply<A: Amount>(&self, x: A) -> A {
        if is_undefined(x) {
            return A::of(f64::NAN);
        } else if A::IS_POINT {
            return A::of(self.value(x.low()));
        }
        let within = self.points[self.passed(x.low())..self.passed(x.high())]
            .iter()
            .map(|point| point[1]);
        let values = within.chain([self.value(x.low()), self.value(x.high())]);
        A::between(
            values.clone().fold(f64::INFINITY, f64::min),
            values.fold(f64::NEG_INFINITY, f64::max),
        )
    }

    /// Whether it may jump within the range `x`.
    pub fn jumps_within<A: Amount>(&self, x: A) -> bool {
        self.form == SeriesForm::Steps
            && self.passed(x.low()).max(1) != self.passed(x.high()).max(1)
    }
}
