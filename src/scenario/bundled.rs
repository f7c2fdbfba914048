//! The scenarios compiled into the program.

macro_rules! bundle {
    ($($name:literal),* $(,)?) => {
        &[$(($name, include_str!(concat!("../../scenarios/", $name, ".ron")))),*]
    };
}

const BUNDLED: &[(&str, &str)] = bundle![
    "tour",
    "lecture-preference",
    "lecture-pairs",
    "luo-set1",
    "luo-set2",
    "random-mixing",
    "like-with-like",
    "dietz-hadeler",
    "sex-work",
    "no-pairs",
    "kendall",
    "short-pairs",
    "general-epidemic",
    "stages",
    "partner-treatment",
];

pub const DEFAULT: &str = "luo-set1";

pub fn names() -> impl Iterator<Item = &'static str> {
    BUNDLED.iter().map(|(name, _)| *name)
}

pub fn find(name: &str) -> Option<&'static str> {
    BUNDLED
        .iter()
        .find(|(known, _)| *known == name)
        .map(|(_, text)| *text)
}

/// Each name with its scenario's title.
pub fn titles() -> Vec<(&'static str, String)> {
    names()
        .map(|name| {
            (
                name,
                super::Scenario::load(name)
                    .map(|scenario| scenario.title)
                    .unwrap_or_default(),
            )
        })
        .collect()
}
