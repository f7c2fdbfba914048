//! Carrying a change to a scenario's file over to another version of that scenario.

use super::Scenario;
use super::syntax::{DroppedNumber, merged};

impl Scenario {
    /// This scenario, a version of `old`, with the change from `old` to `new` made to it too. `None` if
    /// the two changes touch the same value, or do not make a valid scenario together.
    pub(crate) fn rebased(&self, old: &Self, new: &Self) -> Option<Self> {
        let [own, old, new] = [self, old, new].map(Self::to_ron);
        let both = |first: &str, second: &str| {
            Self::from_ron(&merged(first, &old, second, DroppedNumber::Remove)?).ok()
        };
        // Where the changes clash the second wins, so the two orders then differ.
        let rebased = both(&own, &new)?;
        (both(&new, &own)? == rebased).then_some(rebased)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn changes_are_joined_unless_they_clash() {
        let old = Scenario::load("partner-treatment").unwrap();
        let with = |settings: &[(&str, &str)]| {
            let mut scenario = old.clone();
            for (path, value) in settings {
                scenario.set(path, value).unwrap();
            }
            scenario
        };
        let [seed, slow, fast] = [
            ("seed", "9"),
            ("disease.recovery", "1"),
            ("disease.recovery", "3"),
        ];
        assert_eq!(
            with(&[seed]).rebased(&old, &with(&[slow])),
            Some(with(&[seed, slow]))
        );
        assert_eq!(with(&[fast]).rebased(&old, &with(&[slow])), None);
        let one_group = ("disease.recovery.m-core", "5");
        assert_eq!(with(&[one_group]).rebased(&old, &with(&[slow])), None);
    }
}
