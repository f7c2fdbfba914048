//! The scale that a heading gives to every cell of its column, as `%` or `per 100,000` does.

use crate::tables::cells::words::{fold, mentions, words};
use crate::text::count;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Scale {
    /// A share, for each so many people.
    Per(f64),
    /// A count in thousands.
    Thousands,
}

impl Scale {
    pub const PERCENT: Self = Self::Per(100.0);

    pub fn of_heading(heading: &str) -> Option<Self> {
        let text = fold(heading).replace('_', " ").replace('％', "%");
        let mut bases = ["per", "/", " je ", " pro ", " pour ", " por "]
            .into_iter()
            .flat_map(|marker| text.split(marker).skip(1));
        if let Some(base) = bases.find_map(base_of) {
            return Some(Self::Per(base));
        }
        // The `%` of `95% CI` is no scale.
        let is_percent = |(at, _)| {
            !text[..at]
                .trim_end()
                .ends_with(|c: char| c.is_ascii_digit())
        };
        if text.match_indices('%').any(is_percent) || mentions(heading, "percent percentage pct") {
            Some(Self::PERCENT)
        } else if text.contains('‰') {
            Some(Self::Per(1000.0))
        } else {
            mentions(heading, "thousands 000s").then_some(Self::Thousands)
        }
    }

    /// What a printed value is multiplied by.
    pub fn factor(self) -> f64 {
        match self {
            Self::Per(base) => 1.0 / base,
            Self::Thousands => 1000.0,
        }
    }

    /// What follows a printed value when it is said back.
    pub fn suffix(self) -> String {
        match self {
            Self::Per(100.0) => "%".into(),
            Self::Per(base) => format!(" per {}", count(base)),
            Self::Thousands => " thousand".into(),
        }
    }

    /// A heading without the words of its scale: `prevalence` for `Prevalence (%)`.
    pub fn strip_from(heading: &str) -> String {
        let is_name = |word: &String| {
            !mentions(word, "per percent percentage pct in thousands")
                && !word.starts_with(|c: char| c.is_ascii_digit())
        };
        match heading.split_once(['(', '（', '%', '％', '[', ',']) {
            Some((name, _)) if !name.trim().is_empty() => name.trim().into(),
            _ => words(heading)
                .into_iter()
                .take_while(is_name)
                .collect::<Vec<_>>()
                .join("_"),
        }
    }
}

/// The power of ten that a text starts with, as `100,000 people`, `100k` and `thousand` do.
fn base_of(text: &str) -> Option<f64> {
    let text = text.trim_start_matches([' ', '.']);
    let named = [
        ("cent", 1e2),
        ("hundred thousand", 1e5),
        ("thousand", 1e3),
        ("million", 1e6),
        ("mille", 1e3),
    ];
    if let Some((_, base)) = named.iter().find(|(name, _)| text.starts_with(name)) {
        return Some(*base);
    }
    let end = text
        .find(|c: char| !c.is_ascii_digit() && !" ,.'".contains(c))
        .unwrap_or(text.len());
    let digits: String = text[..end].chars().filter(char::is_ascii_digit).collect();
    let base = digits.parse::<f64>().ok()?
        * if text[end..].starts_with('k') {
            1e3
        } else {
            1.0
        };
    (2..=7)
        .any(|power| base == 10_f64.powi(power))
        .then_some(base)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn headings_give_their_scales() {
        for (heading, base) in [
            ("prevalence (%)", Some(100.0)),
            ("prevalence （％）", Some(100.0)),
            ("Per cent positive", Some(100.0)),
            ("rate per 100,000 population", Some(1e5)),
            ("rate_per_100k", Some(1e5)),
            ("Fälle je 100.000", Some(1e5)),
            ("cases/1 000", Some(1e3)),
            ("prevalence (95% CI)", None),
            ("cases per week", None),
            ("cases 2019/2020", None),
        ] {
            assert_eq!(
                Scale::of_heading(heading),
                base.map(Scale::Per),
                "{heading}"
            );
        }
    }
}
