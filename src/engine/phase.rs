//! The model of one stretch of a run, between edits, compiled for whichever engines ask.

use super::ledger::LedgerTables;
use std::sync::{Arc, OnceLock};

use super::compiled::Compiled;
use super::exact::JumpTables;
use super::mean_field::Equations;
use super::network::EventTables;
use crate::model::{MarkovChain, Model, PartCells, State};

/// The model as it is between two edits. Each engine's tables are built the first time that it
/// asks.
#[derive(Debug)]
pub struct Phase {
    /// The chain that the engines run, which has a status for each part of a stage.
    pub chain: MarkovChain,
    /// If any stage has several parts: the chain of the whole stages, which is what everyone else sees.
    whole: Option<(MarkovChain, PartCells)>,
    tables: OnceLock<JumpTables>,
    event_tables: OnceLock<EventTables>,
    field: OnceLock<Equations>,
    ledger: OnceLock<Arc<LedgerTables>>,
}

impl Phase {
    pub fn new(model: Model) -> Arc<Self> {
        let (chain, whole) = match model.in_parts() {
            Some(in_parts) => {
                let cells = PartCells::new(&in_parts.layout, &model.layout);
                (
                    MarkovChain::new(in_parts),
                    Some((MarkovChain::new(model), cells)),
                )
            }
            None => (MarkovChain::new(model), None),
        };
        Arc::new(Self {
            chain,
            whole,
            tables: OnceLock::new(),
            event_tables: OnceLock::new(),
            field: OnceLock::new(),
            ledger: OnceLock::new(),
        })
    }

    /// The chain as the scenario has it, with whole stages.
    pub fn shown(&self) -> &MarkovChain {
        self.whole.as_ref().map_or(&self.chain, |(chain, _)| chain)
    }

    /// `None` unless some stage has several parts.
    pub(super) fn parts(&self) -> Option<&PartCells> {
        self.whole.as_ref().map(|(_, cells)| cells)
    }

    /// An engine's `state`, with whole stages.
    pub(super) fn joined(&self, state: State) -> State {
        match self.parts() {
            Some(parts) => parts.joined(&state),
            None => state,
        }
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

    pub(super) fn for_ledger(&self) -> Arc<LedgerTables> {
        self.ledger
            .get_or_init(|| Arc::new(LedgerTables::new(self)))
            .clone()
    }

    /// Roughly the memory it holds.
    pub fn bytes(&self) -> usize {
        2000 + 100 * (self.chain.channels.len() + self.chain.layout().couples())
    }
}
