//! What an engine is given of the model that it advances.

use crate::model::MarkovChain;

/// A Markov chain, with the tables that one engine has built from it.
pub struct Compiled<'a, T> {
    pub chain: &'a MarkovChain,
    pub tables: &'a T,
}

// Written out, since deriving them would ask the same of `T`.
impl<T> Copy for Compiled<'_, T> {}

impl<T> Clone for Compiled<'_, T> {
    fn clone(&self) -> Self {
        *self
    }
}
