//! The scenarios compiled into the program.

macro_rules! bundle {
    ($($name:literal),* $(,)?) => {
        &[$(($name, include_str!(concat!("../../scenarios/", $name, ".ron")))),*]
    };
}

/// Each scenario's name and text, under the task that it is for.
type ScenarioCategory = (&'static str, &'static [(&'static str, &'static str)]);

const SHELVES: &[ScenarioCategory] = &[
    (
        "Learn and teach",
        bundle![
            "welcome",
            "tour",
            "lecture-preference",
            "lecture-pairs",
            "lecture-concurrency"
        ],
    ),
    (
        "Does a preference matter?",
        bundle![
            "age-groups",
            "partner-treatment",
            "stages",
            "turnover",
            "ageing"
        ],
    ),
    (
        "Try an intervention",
        bundle![
            "notification",
            "vaccination",
            "two-strains",
            "hiv-decades",
            "screening-costs"
        ],
    ),
    (
        "Other partners",
        bundle![
            "steady-and-casual",
            "replacement",
            "concurrency",
            "main-and-casual"
        ],
    ),
    ("Fit to data", bundle!["outbreak", "survey"]),
    (
        "The papers",
        bundle![
            "luo-set1",
            "luo-set2",
            "random-mixing",
            "like-with-like",
            "dietz-hadeler",
            "sex-work",
            "no-pairs",
            "kendall",
            "short-pairs",
            "general-epidemic"
        ],
    ),
];

/// What `pairlab new` writes.
pub const TEMPLATE: &str = include_str!("template.ron");

pub const DEFAULT: &str = "age-groups";

fn all() -> impl Iterator<Item = &'static (&'static str, &'static str)> {
    SHELVES.iter().flat_map(|(_, scenarios)| *scenarios)
}

pub fn names() -> impl Iterator<Item = &'static str> {
    all().map(|(name, _)| *name)
}

pub fn find(name: &str) -> Option<&'static str> {
    all()
        .find(|(known, _)| *known == name)
        .map(|(_, text)| *text)
}

/// One of the scenarios that are compiled into the program.
pub struct BundledScenario {
    pub task: &'static str,
    pub name: &'static str,
    pub title: String,
}

pub fn listing() -> Vec<BundledScenario> {
    let mut listing = Vec::new();
    for &(task, scenarios) in SHELVES {
        for &(name, _) in scenarios {
            let title = super::Scenario::load(name)
                .map(|scenario| scenario.title)
                .unwrap_or_default();
            listing.push(BundledScenario { task, name, title });
        }
    }
    listing
}
