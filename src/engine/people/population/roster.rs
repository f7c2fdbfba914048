//! A list from which anyone can be picked, or taken, in constant time.
//!
//! Whoever enters goes to the end, and the last fills the place of whoever leaves. The random stream
//! depends on that order.

#[derive(Clone, Debug)]
pub struct Roster<T> {
    pub members: Vec<T>,
    /// Its number, if its growth is to be noted.
    pub watched_as: Option<u32>,
}

impl<T: Copy> Roster<T> {
    pub const EMPTY: Self = Self {
        members: Vec::new(),
        watched_as: None,
    };

    /// Returns their place.
    #[inline(always)]
    pub fn enter(&mut self, member: T, grown: &mut Vec<u32>) -> u32 {
        let place = self.members.len() as u32;
        self.members.push(member);
        if let Some(number) = self.watched_as {
            grown.push(number);
        }
        place
    }

    /// Returns who has that place now.
    #[inline(always)]
    pub fn vacate(&mut self, place: u32) -> Option<T> {
        let last = self.members.pop()?;
        *self.members.get_mut(place as usize)? = last;
        Some(last)
    }
}
