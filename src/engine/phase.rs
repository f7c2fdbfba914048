//! The model of one stretch of a run, between edits, compiled for whichever engines ask.

use std::sync::{Arc, OnceLock};

use super::compiled::Compiled;
use super::exact::JumpTables;
use super::mean_field::Equations;
use super::network::EventTables;
use crate::model::{MarkovChain, Model};

/// The model as it is between two edits. Each engine's tables are built the first time that it
/// asks.
#[derive(Debug)]
pub struct Phase {
    pub chain: MarkovChain,
    tables: OnceLock<JumpTables>,
    event_tables: OnceLock<EventTables>,
    field: OnceLock<Equations>,
}

impl Phase {
    pub fn new(model: Model) -> Arc<Self> {
        Arc::new(Self {
            chain: MarkovChain::new(model),
            tables: OnceLock::new(),
            event_tables: OnceLock::new(),
            field: OnceLock::new(),
        })
    }

    pub(super) fn for_exact(&self) -> Compiled<'_, JumpTables> {
        Compiled {
            chain: &self.chain,
            tables: self.tables.get_or_init(|| JumpTables::new(&self.chain)),
        }
    }

    pub(super) fn for_network(&self) -> Compiled<'_, EventTables> {
        Compiled {
            chain: &self.chain,
            tables: self
                .event_tables
                .get_or_init(|| EventTables::new(&self.chain)),
        }
    }

    pub(super) fn for_mean_field(&self) -> Compiled<'_, Equations> {
        Compiled {
            chain: &self.chain,
            tables: self.field.get_or_init(|| Equations::new(&self.chain)),
        }
    }

    /// Roughly the memory it holds.
    pub fn bytes(&self) -> usize {
        2000 + 100 * (self.chain.channels.len() + self.chain.layout().couples())
    }
}
