//! Names cut to the room that there is, so that they can still be told apart.

use super::canvas::width_of;
use crate::text::fit;

/// `names`, each cut to `room` columns. If any is too wide, all lose the start that they share, so
/// `f 10` becomes `10` and not `f …`. Names that would still look alike show their ends.
pub fn shortened(names: &[String], room: u16) -> Vec<String> {
    let first = &names[0];
    let is_shared = |&at: &usize| {
        let at_a_break = !first[..at].ends_with(char::is_alphanumeric)
            || first[..at].ends_with(char::is_alphabetic)
                && first[at..].starts_with(char::is_numeric);
        at_a_break
            && names
                .iter()
                .all(|name| name.len() > at && name.starts_with(&first[..at]))
    };
    let crowded = names.len() > 1 && names.iter().any(|name| width_of(name) > room);
    let cut = first
        .char_indices()
        .rev()
        .map(|(at, _)| at)
        .find(|at| crowded && is_shared(at))
        .unwrap_or(0);
    let heads: Vec<_> = names
        .iter()
        .map(|name| fit(&name[cut..], room.into()))
        .collect();
    let distinct = |(name, head): (&String, &String)| {
        if heads.iter().filter(|other| *other == head).count() == 1 || room < 3 {
            return head.clone();
        }
        let tail: String = fit(
            &name.chars().rev().collect::<String>(),
            usize::from(room) - 1,
        )
        .chars()
        .rev()
        .collect();
        name[cut..].chars().take(1).chain(tail.chars()).collect()
    };
    names.iter().zip(&heads).map(distinct).collect()
}
