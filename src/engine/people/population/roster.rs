//! A list from which anyone can be picked, or taken, in constant time.
//!
//! Whoever enters goes to the end, and the last fills the place of whoever leaves. The random stream
//! depends on that order.

/// The people, or the partnerships, that have the same rates.
#[derive(Clone, Debug)]
pub struct Roster<T> {
    pub members: Vec<T>,
    /// The roster's number, if the engine must be told when it grows so as to cover its new rate.
    pub watched_as: Option<u32>,
}

impl<T: Copy> Roster<T> {
    pub const EMPTY: Self = Self {
        members: Vec::new(),
        watched_as: None,
    };

    /// Adds `member` at the end, and returns their place.
    #[inline(always)]
    pub fn enter(&mut self, member: T, grown: &mut Vec<u32>) -> u32 {
        let place = self.members.len() as u32;
        self.members.push(member);
        if let Some(number) = self.watched_as {
            grown.push(number);
        }
        place
    }

    /// Removes the member at `place`. Returns the one who was moved there from the end, if any.
    #[inline(always)]
    pub fn vacate(&mut self, place: u32) -> Option<T> {
        let last = self.members.pop()?;
        *self.members.get_mut(place as usize)? = last;
        Some(last)
    }
}
