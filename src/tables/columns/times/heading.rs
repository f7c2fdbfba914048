//! What the heading of a column of times says about them.

use crate::tables::cells::words::{is_among, words};
use crate::tables::columns::calendar::{PeriodEdge, TimeUnit};

const STARTS: &str =
    "start starts starting started commencing commence commences beginning begin begins from wc";
const ENDS: &str = "end ends ending ended to until through";
/// Words for a time that name no unit.
const TIMES: &str = "time t date dates datum fecha period season fy mmwr datetime timestamp";

#[derive(Clone, Copy, Debug)]
#[allow(
    clippy::struct_excessive_bools,
    reason = "each is a separate fact about the words"
)]
pub struct TimeHeading {
    /// The shortest unit that it names, since `year_week` holds weeks.
    pub unit: Option<TimeUnit>,
    /// Whether it says that the times start or end their periods.
    pub edge: Option<PeriodEdge>,
    /// Whether it is `time`, as in pairlab's own output.
    pub is_instants: bool,
    pub is_financial: bool,
    /// Whether it names the weeks of the MMWR.
    pub is_cdc: bool,
    /// Whether it speaks of a time at all.
    pub is_about_time: bool,
}

impl TimeHeading {
    pub fn of(heading: &str) -> Self {
        let words = words(heading);
        let mentions = |list: &str| words.iter().any(|word| is_among(word, list));
        let has_phrase = |phrase: [&str; 2]| words.windows(2).any(|pair| pair == phrase);
        let is_cdc = mentions("mmwr mmwrweek epiweek cdc") || has_phrase(["epi", "week"]);
        let units = words.iter().filter_map(|word| TimeUnit::named(word));
        let unit = units
            .min_by_key(|&unit| unit as usize)
            .or(mentions("mmwrweek").then_some(TimeUnit::Week));
        let starts = mentions(STARTS)
            || has_phrase(["w", "c"])
            || has_phrase(["week", "of"]) && words.len() == 2;
        // "Days from the start" counts time, and starts no period.
        let is_elapsed = mentions("since after")
            || mentions("from") && words.last().is_some_and(|it| it != "from") && unit.is_some();
        let edge = match (starts, mentions(ENDS) || has_phrase(["w", "e"])) {
            (true, false) if !is_elapsed => Some(PeriodEdge::Start),
            (false, true) if !is_elapsed => Some(PeriodEdge::End),
            _ => None,
        };
        Self {
            unit,
            edge,
            is_instants: words == ["time"],
            is_financial: mentions("financial fiscal fy season academic"),
            is_cdc,
            is_about_time: unit.is_some() || mentions(TIMES),
        }
    }
}
