//! Everything that parameter paths can set.

use super::{Problem, limits};
use crate::model::{
    Balance, Law, Layout, MAX_POPULATION, Model, PairStatus, Person, Preference, Sex, State,
};
use crate::text::{exact, round_to};

/// How a model is advanced through time.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Method {
    #[default]
    Exact,
    Leap,
    MeanField,
}

impl Method {
    /// The name on the command line and on screen.
    pub fn label(self) -> &'static str {
        ["exact", "leap", "mean-field"][self as usize]
    }
}

/// The variants of an enum by their names in a file.
pub type Names<T> = &'static [(&'static str, T)];

pub const SEXES: Names<Sex> = &[
    ("Male", Sex::Male),
    ("Female", Sex::Female),
    ("M", Sex::Male),
    ("F", Sex::Female),
];
pub const METHODS: Names<Method> = &[
    ("Exact", Method::Exact),
    ("Leap", Method::Leap),
    ("MeanField", Method::MeanField),
];
pub const LAWS: Names<Law> = &[
    ("Affinity", Law::Affinity),
    ("Activity", Law::Activity),
    ("MassAction", Law::MassAction),
    ("None", Law::None),
];
pub const BALANCES: Names<Balance> = &[
    ("Harmonic", Balance::Harmonic),
    ("Geometric", Balance::Geometric),
    ("Minimum", Balance::Minimum),
    ("Male", Balance::Male),
    ("Female", Balance::Female),
];
pub const PREFERENCES: Names<Preference> = &[
    ("Random", Preference::Random),
    ("Additive", Preference::Additive),
    ("Multiplicative", Preference::Multiplicative),
    ("Assortative", Preference::Assortative),
];

pub fn name_of<T: PartialEq + Copy>(names: Names<T>, value: T) -> &'static str {
    names
        .iter()
        .find(|(_, named)| *named == value)
        .map_or("", |(name, _)| name)
}

/// A parameter whose value is a name.
pub struct Choice {
    pub path: &'static str,
    pub meaning: &'static str,
    pub value: &'static str,
    pub options: Vec<&'static str>,
}

/// Who is there at time 0.
#[derive(Clone, Debug, PartialEq)]
pub struct Start {
    pub susceptible: Vec<f64>,
    pub infected: Vec<f64>,
    /// Further singles, by group and then stage.
    pub stages: Vec<f64>,
    /// By row, column and then pair status.
    pub pairs: Vec<f64>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Setup {
    pub unit: String,
    pub end: f64,
    pub sample_every: f64,
    pub seed: u64,
    pub method: Method,
    pub start: Start,
    pub model: Model,
}

impl Setup {
    pub(super) fn new(layout: Layout) -> Self {
        let groups = layout.groups.len();
        let start = Start {
            susceptible: vec![0.0; groups],
            infected: vec![0.0; groups],
            stages: vec![0.0; groups * layout.stages.len()],
            pairs: vec![0.0; 4 * layout.couples()],
        };
        let model = Model::new(layout);
        Self {
            unit: "year".into(),
            end: 1.0,
            sample_every: 1.0,
            seed: 1,
            method: Method::Exact,
            start,
            model,
        }
    }

    pub fn initial_state(&self) -> State {
        let layout = &*self.model.layout;
        let mut state = State::empty(layout);
        for group in layout.group_ids() {
            for status in layout.statuses() {
                let at = group.index();
                let listed = [self.start.susceptible[at], self.start.infected[at]]
                    .get(status.index())
                    .copied();
                let staged = status
                    .stage()
                    .and_then(|stage| self.start.stages.get(at * layout.stages.len() + stage));
                state.counts[layout.single(Person { group, status }).index()] =
                    listed.unwrap_or(0.0) + staged.unwrap_or(&0.0);
            }
        }
        for (index, &count) in self
            .start
            .pairs
            .iter()
            .enumerate()
            .filter(|(_, count)| **count > 0.0)
        {
            let couple = index / 4;
            let width = layout.columns().len();
            let (first, second) = PairStatus::ALL[index % 4].statuses();
            let first = Person {
                group: layout.row_group(couple / width),
                status: first,
            };
            let second = Person {
                group: layout.column_group(couple % width),
                status: second,
            };
            // A same-sex grid lists each pair twice; both listings land on the one cell.
            state.counts[layout.pair(first, second).index()] = count;
        }
        state
    }

    /// Whether runs of the two begin alike, whenever they end and however they are sampled.
    pub fn starts_like(&self, other: &Self) -> bool {
        std::ptr::eq(self, other)
            || (self.seed, self.method, &self.start, &self.model)
                == (other.seed, other.method, &other.start, &other.model)
    }

    pub fn sample_times(&self) -> Vec<f64> {
        // Rounded, so that 3 × 0.05 is the 0.15 that a timeline entry names.
        let grid = (0..).map(|step| round_to(f64::from(step) * self.sample_every, 14));
        grid.take_while(|&time| time < self.end * (1.0 - 1e-12))
            .chain([self.end])
            .collect()
    }

    /// The parameters whose values are names, as they apply to this setup.
    pub fn choices(&self) -> Vec<Choice> {
        fn choice<T: PartialEq + Copy>(
            path: &'static str,
            meaning: &'static str,
            names: Names<T>,
            value: T,
        ) -> Choice {
            Choice {
                path,
                meaning,
                value: name_of(names, value),
                options: names.iter().map(|(name, _)| *name).collect(),
            }
        }
        let pairing = &self.model.pairing;
        let kind = self.model.preference.kind;
        let balance = choice(
            "pairing.balance",
            "how the sexes' demands for partners are reconciled",
            BALANCES,
            pairing.balance,
        );
        [choice("pairing", "the pairing law", LAWS, pairing.law)]
            .into_iter()
            .chain((pairing.law == Law::Activity).then_some(balance))
            .chain([choice(
                "preference",
                "the source of α, the departure from random mixing",
                PREFERENCES,
                kind,
            )])
            .chain([choice(
                "method",
                "how the model is advanced through time",
                METHODS,
                self.method,
            )])
            .collect()
    }

    /// What is wrong with the values taken together, each with the top-level field to point at.
    pub(super) fn problems(&self) -> Vec<(&'static str, Problem)> {
        let mut problems = self.model_problems();
        let population = self.initial_state().population(&self.model.layout);
        if population > MAX_POPULATION {
            let cause = format!(
                "the start has {} people, past the limit of 1e12",
                exact(population)
            );
            problems.push(("groups", Problem::new(cause, "scale the counts down")));
        }
        if self.end / self.sample_every > limits::SAMPLES {
            let cause = format!(
                "sampling every {} until {} is past the limit of a million samples",
                exact(self.sample_every),
                exact(self.end)
            );
            problems.push((
                "time",
                Problem::new(
                    cause,
                    "raise `time.sample_every` (on the command line, --every)",
                ),
            ));
        }
        problems
    }

    pub(super) fn model_problems(&self) -> Vec<(&'static str, Problem)> {
        let model = &self.model;
        let layout = &*self.model.layout;
        let mut problems = Vec::new();
        let mut report =
            |field, cause: &str, fix: &str| problems.push((field, Problem::new(cause, fix)));
        let two_sex = matches!(model.pairing.law, Law::Affinity | Law::Activity);
        if two_sex && layout.same_sex {
            report(
                "pairing",
                "only MassAction pairing allows same-sex pairs",
                "keep `pairing` as MassAction",
            );
        }
        if model.pairing.law != Law::None && layout.couples() == 0 {
            let fix = "add a group of each sex, or use MassAction with `same_sex: true`";
            report("pairing", "there are no two groups that can pair", fix);
        }
        if model.pairing.law == Law::MassAction && model.preference.kind != Preference::Random {
            let fix =
                "put the preference into the grid `pairing.rates`, and set `preference` to Random";
            report("preference", "MassAction pairing takes no preference", fix);
        }
        if model
            .stage_progression
            .last()
            .is_some_and(|&rate| rate > 0.0)
        {
            let fix =
                "use the stage's `recovery` to return to susceptible, or its `mortality` to leave";
            report(
                "disease",
                "the last stage has a `progression` but no stage to move to",
                fix,
            );
        }
        if layout
            .stages
            .iter()
            .zip(&model.stage_infectiousness)
            .any(|(stage, &factor)| stage.immune && factor > 0.0)
        {
            report(
                "disease",
                "an immune stage cannot be infectious",
                "leave out its `infectiousness`",
            );
        }
        let born = model.births.iter().filter(|&&rate| rate > 0.0).count();
        let visits = layout.visits.len() * 4 / layout.groups.len().max(1);
        if layout.cell_count() * (9 + born + visits) > limits::EVENT_KINDS {
            let cause = format!(
                "the model is past the limit of {} kinds of event",
                limits::EVENT_KINDS
            );
            report(
                "births",
                &cause,
                "have births in fewer groups, or use fewer groups, stages or visits",
            );
        }
        problems
    }
}
